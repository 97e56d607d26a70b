/** Drags on the layout. They move only an overlay; the job changes once, on the drop. */

import { batch, signal } from "@preact/signals";
import type { Gesture } from "../canvas/gesture.ts";
import { sheetPoint } from "../canvas/Viewport.tsx";
import { toast } from "../controls/toasts.tsx";
import type { Box, Point } from "../generated/messages.ts";
import { blankStock, query, selection, send, sheet, sheetIndex, view } from "../state/job.ts";
import {
  drop,
  dropTarget,
  fillPart,
  fillSheet,
  middle,
  moveToSheet,
  selectedOnSheet,
  shownSheet,
  takeOff,
  tool,
  turn,
} from "./actions.ts";
import { measureGesture } from "./measuring.ts";
import { reachOf, snapDrag } from "./snapping.ts";

/** The handle turns in whole degrees, or with Shift in the steps that drawings commonly have. */
const TURN_STEP_DEG = { plain: 1, shifted: 15 };

/** How far the selection has been dragged and turned from where the job has it. */
export const dragOffset = signal<{ dx: number; dy: number; angle: number } | null>(null);
/** The rectangle that is being dragged out. */
export const rubberBand = signal<Box | null>(null);

/** Returns the gesture that a press starts with the chosen tool, or undefined to pan. It may select a part at once. */
export function pressOnLayout(event: PointerEvent, at: Point): Gesture | undefined {
  if (!sheet.value || tool.value === "pan") return undefined;
  if (tool.value === "fill") return rubberBandGesture(at, (box) => fillSheet(fillPart.value, { box }));
  if (tool.value === "measure") return measureGesture(event);
  if (tool.value === "keep-out") return rubberBandGesture(at, addKeepOut);

  const adding = event.shiftKey || event.ctrlKey || event.metaKey;
  const before = selection.value;
  const hit = (event.target as Element).closest("[data-placement]")?.getAttribute("data-placement");
  if (!hit) {
    if (!adding) selection.value = [];
    return rubberBandGesture(at, (box) => (selection.value = [...new Set([...selection.value, ...placementsIn(box)])]));
  }
  const index = Number(hit);
  const wasSelected = before.includes(index);
  if (!wasSelected) selection.value = adding ? [...before, index] : [index];
  return {
    ...moveGesture(at),
    click() {
      if (wasSelected) selection.value = adding ? before.filter((other) => other !== index) : [index];
    },
  };
}

/** Returns the parts list or another sheet's picture, if the pointer is over one. */
export function dropTargetAt({ clientX, clientY, pointerType, target }: PointerEvent): "tray" | number | null {
  // A finger's events stay with the element that it first touched.
  const under = pointerType === "mouse" ? target : document.elementFromPoint(clientX, clientY);
  const name = under instanceof Element ? under.closest("[data-drop]")?.getAttribute("data-drop") : null;
  if (!name || name === String(sheetIndex.value)) return null;
  return name === "tray" ? name : Number(name);
}

/** Returns a gesture that turns the selection about its centre, as far as the pointer goes round from `from`. */
export function turnGesture(centre: Point, from: Point): Gesture {
  const bearing = ([x, y]: Point) => (Math.atan2(y - centre[1], x - centre[0]) * 180) / Math.PI;
  return {
    move(event) {
      const step = event.shiftKey ? TURN_STEP_DEG.shifted : TURN_STEP_DEG.plain;
      dragOffset.value = {
        dx: 0,
        dy: 0,
        angle: step * Math.round((bearing(sheetPoint(event)) - bearing(from)) / step),
      };
    },
    drop: () => endDrag(turn(dragOffset.value?.angle ?? 0)),
    cancel: () => endDrag(),
  };
}

/** Returns a gesture that moves and snaps the selection, along one axis while Shift is down. */
function moveGesture(from: Point): Gesture {
  const drag = snapDrag(
    (wanted) => query("arranging.snap", { ...selectedOnSheet(), ...wanted }),
    ([dx, dy]) => (dragOffset.value = { dx, dy, angle: 0 }),
  );
  return {
    move(event) {
      const [x, y] = sheetPoint(event);
      const [dx, dy] = [x - from[0], y - from[1]];
      const axis: Point | undefined = event.shiftKey ? (Math.abs(dx) > Math.abs(dy) ? [1, 0] : [0, 1]) : undefined;
      batch(() => {
        dropTarget.value = dropTargetAt(event);
        const reach = dropTarget.value === null ? reachOf(event) : 0;
        drag.follow({ shift: axis ? [axis[0] * dx, axis[1] * dy] : [dx, dy], reach, axis });
      });
    },
    drop() {
      const [to, wanted] = [dropTarget.value, drag.end()];
      if (to === "tray") endDrag(takeOff());
      else if (to !== null) endDrag(moveToSheet(to));
      else endDrag(wanted ? drop(wanted) : undefined);
    },
    cancel() {
      drag.end();
      endDrag();
    },
  };
}

/** Ends a drag. The parts stay where they were dropped until Python has answered, so that they do not flick back. */
async function endDrag(answered?: Promise<void>): Promise<void> {
  const dropped = dragOffset.value;
  dropTarget.value = null;
  await answered;
  if (dragOffset.value === dropped) dragOffset.value = null;
}

function rubberBandGesture([x0, y0]: Point, onDrop: (box: Box) => unknown): Gesture {
  const cancel = () => {
    rubberBand.value = null;
  };
  return {
    move(event) {
      const [x, y] = sheetPoint(event);
      rubberBand.value = [Math.min(x0, x), Math.min(y0, y), Math.max(x0, x), Math.max(y0, y)];
    },
    drop() {
      if (rubberBand.value) onDrop(rubberBand.value);
      cancel();
    },
    cancel,
  };
}

/**
 * Returns the placements whose middle is in the box. In a tight nest, a box can hardly hold whole parts or miss their
 * neighbours.
 */
function placementsIn([left, bottom, right, top]: Box): number[] {
  return (sheet.value?.placements ?? []).flatMap(({ box }, index) => {
    const [x, y] = middle(box);
    return left <= x && x <= right && bottom <= y && y <= top ? [index] : [];
  });
}

/** Adds a zone to the shown sheet's stock. A clamp is on every sheet, but an old cut is not, so that is offered. */
async function addKeepOut(box: Box): Promise<void> {
  tool.value = "select";
  const drawnOn = { stock: shownSheet().stock, sheet: sheetIndex.value };
  if (!(await send("stock.add_keep_out", { stock: drawnOn.stock, box }))) return;
  const zoned = view.value.stock[drawnOn.stock];
  if (!zoned || zoned.width === null || zoned.count === 1) return;
  const run = async () => {
    const added = await send("stock.set_used_sheet_apart", drawnOn);
    if (added) blankStock.value = added.stock;
  };
  toast("The zone is on every sheet of this stock, as a clamp is.", "notice", { label: "It is one used sheet", run });
}
