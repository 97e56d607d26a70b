// Drags on the layout. They move only an overlay; the job changes once, on the drop.

import { batch, signal } from "@preact/signals";
import type { Gesture } from "../canvas/gesture.ts";
import { sheetPoint } from "../canvas/Viewport.tsx";
import { selection, send, sheet, sheetIndex } from "../state/job.ts";
import type { Box, Point } from "../state/view.ts";
import { dropTarget, edit, fillPart, fillSheet, shownSheet, takeOff, tool } from "./actions.ts";

const TURN_STEP_DEG = { plain: 1, shifted: 15 };

/** How far the selection has been dragged and turned from where the job has it. */
export const lift = signal<{ dx: number; dy: number; angle: number } | null>(null);
/** The rectangle that is being dragged out. */
export const band = signal<Box | null>(null);

export function pressOnLayout(event: PointerEvent, at: Point): Gesture | undefined {
  if (!sheet.value || tool.value === "pan") return undefined;
  if (tool.value === "fill") return banding(at, (box) => fillSheet(fillPart.value, { box }));
  if (tool.value === "keep-out") return banding(at, addKeepOut);

  const adding = event.shiftKey || event.ctrlKey || event.metaKey;
  const before = selection.value;
  const hit = (event.target as Element).closest("[data-placement]")?.getAttribute("data-placement");
  if (!hit) {
    if (!adding) selection.value = [];
    return banding(at, (box) => (selection.value = [...new Set([...selection.value, ...placementsIn(box)])]));
  }
  const index = Number(hit);
  const wasSelected = before.includes(index);
  if (!wasSelected) selection.value = adding ? [...before, index] : [index];
  return {
    ...moving(at),
    click() {
      if (wasSelected) selection.value = adding ? before.filter((other) => other !== index) : [index];
    },
  };
}

/** The parts list or another sheet's picture, if the pointer is over one. */
export function targetOf({ clientX, clientY, pointerType, target }: PointerEvent): "tray" | number | null {
  // A finger's events stay with the element that it first touched.
  const under = pointerType === "mouse" ? target : document.elementFromPoint(clientX, clientY);
  const name = under instanceof Element ? under.closest("[data-drop]")?.getAttribute("data-drop") : null;
  if (!name || name === String(sheetIndex.value)) return null;
  return name === "tray" ? name : Number(name);
}

export function turning(centre: Point, from: Point): Gesture {
  const bearing = ([x, y]: Point) => (Math.atan2(y - centre[1], x - centre[0]) * 180) / Math.PI;
  return {
    move(event) {
      const step = event.shiftKey ? TURN_STEP_DEG.shifted : TURN_STEP_DEG.plain;
      lift.value = { dx: 0, dy: 0, angle: step * Math.round((bearing(sheetPoint(event)) - bearing(from)) / step) };
    },
    drop: () => settle(edit("turn", { angle_deg: lift.value?.angle ?? 0 })),
    cancel: () => settle(),
  };
}

function moving(from: Point): Gesture {
  return {
    move(event) {
      const [x, y] = sheetPoint(event);
      const [dx, dy] = [x - from[0], y - from[1]];
      const across = Math.abs(dx) > Math.abs(dy);
      const free = !event.shiftKey;
      batch(() => {
        lift.value = { dx: free || across ? dx : 0, dy: free || !across ? dy : 0, angle: 0 };
        dropTarget.value = targetOf(event);
      });
    },
    drop() {
      const to = dropTarget.value;
      if (to === "tray") settle(takeOff());
      else if (to !== null) settle(edit("move_to_sheet", { to, stock: shownSheet().stock }));
      else settle(edit("move", { dx: lift.value?.dx ?? 0, dy: lift.value?.dy ?? 0 }));
    },
    cancel: () => settle(),
  };
}

/** The parts stay where they were dropped until Python has answered, so that they do not flick back. */
async function settle(answered?: Promise<void>): Promise<void> {
  const dropped = lift.value;
  dropTarget.value = null;
  await answered;
  if (lift.value === dropped) lift.value = null;
}

function banding([x0, y0]: Point, use: (box: Box) => unknown): Gesture {
  const cancel = () => {
    band.value = null;
  };
  return {
    move(event) {
      const [x, y] = sheetPoint(event);
      band.value = [Math.min(x0, x), Math.min(y0, y), Math.max(x0, x), Math.max(y0, y)];
    },
    drop() {
      if (band.value) use(band.value);
      cancel();
    },
    cancel,
  };
}

/** Those whose middle is in the box: in a tight nest, a box can hardly hold whole parts or miss their neighbours. */
function placementsIn([left, bottom, right, top]: Box): number[] {
  return (sheet.value?.placements ?? []).flatMap(({ box }, index) => {
    const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    return left <= x && x <= right && bottom <= y && y <= top ? [index] : [];
  });
}

function addKeepOut(box: Box): void {
  tool.value = "select";
  send("stock.add_keep_out", { stock: shownSheet().stock, box });
}
