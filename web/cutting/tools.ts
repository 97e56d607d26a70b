// What a press on the toolpath does. Python finds the contour that is meant, and holds the rules.

import { signal } from "@preact/signals";
import { scale } from "../canvas/camera.ts";
import type { Gesture } from "../canvas/gesture.ts";
import { panning, sheetPoint } from "../canvas/Viewport.tsx";
import { send, sheetIndex } from "../state/job.ts";
import type { Point } from "../state/view.ts";
import { seekLine } from "./player.ts";
import { distance, type Handle, moveNear, type Program } from "./program.ts";

export const TOOLS = {
  look: { label: "Inspect", hint: "Click a move to find its line." },
  start: { label: "Starts", hint: "Drag a start point, or click a contour." },
  tab: { label: "Tabs", hint: "Click a contour to add a tab. Drag a tab, or click it off." },
  order: { label: "Order", hint: "Click the parts in the order to cut them." },
  cutOff: { label: "Cut-offs", hint: "Drag across the scrap. Click a cut-off to remove it." },
} as const;
export type Tool = keyof typeof TOOLS;

const GRAB_PX = 12;
/** A cut-off this near to an axis is put on it. */
const SQUARE_SLOPE = 0.08;

export const tool = signal<Tool>("look");
/** How many parts have been clicked into order since the tool was chosen. */
export const ordered = signal(0);
/** The line of a drag under way. */
export const dragged = signal<[Point, Point] | null>(null);

export function chooseTool(chosen: Tool): void {
  [tool.value, ordered.value] = [chosen, 0];
}

export function edit<T = object>(command: string, args: object = {}) {
  return send<T>(`cutting_edit.${command}`, { sheet: sheetIndex.peek(), ...args });
}

function handleNear(handles: Handle[], at: Point, reach: number): Handle | undefined {
  const near = handles.filter((handle) => distance(handle.at, at) < reach);
  return near.sort((a, b) => distance(a.at, at) - distance(b.at, at))[0];
}

function dragging(from: Point, drop: (to: Point) => void, bent = (to: Point) => to): Gesture {
  const cancel = () => {
    dragged.value = null;
  };
  return {
    move(event) {
      dragged.value = [from, bent(sheetPoint(event))];
    },
    drop(event) {
      cancel();
      drop(bent(sheetPoint(event)));
    },
    cancel,
  };
}

function squared([fromX, fromY]: Point, [x, y]: Point): Point {
  const [across, up] = [Math.abs(x - fromX), Math.abs(y - fromY)];
  return [across < SQUARE_SLOPE * up ? fromX : x, up < SQUARE_SLOPE * across ? fromY : y];
}

/** A drag that takes hold of nothing pans. */
export function gestureFor(program: Program, event: PointerEvent, at: Point): Gesture {
  const reach = ((event.pointerType === "touch" ? 2 : 1) * GRAB_PX) / scale.value;
  const clicking = (click: () => unknown) => ({ ...panning(event), click });
  switch (tool.value) {
    case "look":
      return clicking(() => {
        const move = program.moves[moveNear(program, at, reach)];
        if (move) seekLine(move[0]);
      });
    case "start": {
      const held = handleNear(program.starts, at, reach);
      const click = () => edit("start_near", { at, reach });
      return held ? { ...dragging(held.at, (to) => edit("move_start", { held, to })), click } : clicking(click);
    }
    case "tab": {
      const held = handleNear(program.tabs, at, reach);
      if (!held) return clicking(() => edit("add_tab", { at, reach }));
      return {
        ...dragging(held.at, (to) => edit("move_tab", { held, to })),
        click: () => edit("move_tab", { held, to: null }),
      };
    }
    case "order":
      return clicking(() => {
        // In turn, so that each click knows how many went before it.
        orderClicks = orderClicks.then(async () => {
          const reply = await edit<{ ordered: number }>("cut_next", { at, reach, after: ordered.peek() });
          ordered.value = reply?.ordered ?? ordered.peek();
        });
      });
    case "cutOff":
      return {
        ...dragging(
          at,
          (end) => edit("add_cut_off", { start: at, end }),
          (to) => squared(at, to),
        ),
        click: () => edit("remove_cut_off", { at, reach }),
      };
  }
}

let orderClicks = Promise.resolve();
