/** The whole view of the job, which the page puts together from Python's updates (see `opennest/app/view.py`). */

import type { PlacementView, ShapeView, SheetUpdate, SheetView, ViewUpdate } from "../generated/messages.ts";

/** All that the page draws. Unlike an update, it has every sheet, placement and shape. */
export type View = Omit<ViewUpdate, "sheets"> & { sheets: SheetView[] };

/** Returns the view after an update. What has not changed stays the same object, so that it is not drawn again. */
export function applyUpdate(view: View, update: ViewUpdate): View {
  const known = { ...view.shapes, ...update.shapes };
  return {
    ...update,
    shapes: Object.fromEntries(update.parts.map(({ shape }) => [shape, known[shape] as ShapeView])),
    sheets: update.sheets.map((sheet, index) => applySheetUpdate(view.sheets[index] as SheetView, sheet)),
  };
}

function applySheetUpdate(before: SheetView, update: SheetUpdate | null): SheetView {
  if (!update) return before;
  const placements = update.placements.map((now, index) => now ?? (before.placements[index] as PlacementView));
  return { ...update, placements };
}

/** Stands in for the view until there is one. */
export const NO_VIEW: View = {
  revision: -1,
  name: "",
  units: "mm",
  is_sawn: false,
  undo: null,
  redo: null,
  nesting: false,
  download_warnings: null,
  failed_program: null,
  steps: [],
  parts: [],
  stock: [],
  materials: [],
  order: [],
  questions: [],
  chart_warnings: [],
  settings: {
    layout_cost: 0,
    spacing: 0,
    rotations: "none",
    mirror: false,
    part_in_hole: false,
    engine: "auto",
    seconds: 0,
    seed: 0,
  },
  sheets: [],
  shapes: {},
  findings: [],
  levels: [],
  totals: { utilisation: 0, sheets: 0, offcut: null, cost: null, errors: 0, warnings: 0 },
  scores: [],
  outlook: null,
};
