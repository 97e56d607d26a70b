// What Python says there is to draw (opennest/app/view.py). Lengths are millimetres, and y points up.

export type Point = readonly [x: number, y: number];
export type Box = readonly [left: number, bottom: number, right: number, top: number];
export type Level = "error" | "warning";

/** SVG path data in the part's own coordinates. */
export interface Shape {
  body: string;
  marks: string;
  slits: string;
  box: Box;
  /** It nearly fills its box, so it needs its name to be told from others, and has room for it. */
  is_panel?: boolean;
}

export interface Part {
  name: string;
  shape: number;
  quantity: number;
  placed: number;
  priority: number;
  /** Empty when the part follows the job. */
  rotations: string;
  mirror: boolean | null;
  material: string;
  thickness: number | null;
  /** Whether any stock is of its material. */
  has_stock: boolean;
  finger_joints: boolean;
  source: string;
  /** Why no nest could place it; empty if one could. */
  trouble: string;
}

export interface Stock {
  name: string;
  /** A roll has no width. */
  width: number | null;
  height: number;
  count: number | null;
  used: number;
  cost: number | null;
  margins: Box;
  material: string;
  thickness: number | null;
  /** A remnant's edge, and the edge of its margin. */
  outline: string;
  usable: string;
  keep_outs: { path: string; box: Box }[];
  /** The kerf, or the tool's diameter, in this stock. */
  cut_width: number;
}

export interface Placement {
  part: number;
  x: number;
  y: number;
  rotation: number;
  mirrored: boolean;
  /** Where its pin is drawn, if it is pinned. */
  pin: Point | null;
  box: Box;
}

export interface Finding {
  kind: string;
  level: Level;
  message: string;
  sheet: number;
  placements: number[];
  at: Point;
  box: Box;
}

export interface Sheet {
  stock: number;
  width: number;
  height: number;
  /** In words, with its thickness. */
  material: string;
  repeat: number;
  utilisation: number;
  placements: Placement[];
  /** In the order that they are made. */
  saw_cuts: [start: Point, end: Point][];
}

export interface Settings {
  spacing: number;
  rotations: string;
  mirror: boolean;
  part_in_hole: boolean;
  engine: string;
  seconds: number;
  seed: number;
}

export interface Score {
  engine: string;
  unplaced: number;
  sheets: number;
  utilisation: number;
  used_length: number;
  cost: number | null;
  won: boolean;
}

export interface Totals {
  utilisation: number;
  sheets: number;
  /** The size of the unused end of the last sheet, if it is worth keeping. */
  offcut: Point | null;
  cost: number | null;
  errors: number;
  warnings: number;
}

export interface View {
  /** Changes whenever the job does. */
  revision: number;
  name: string;
  units: "mm" | "inch";
  undo: string | null;
  redo: string | null;
  nesting: boolean;
  parts: Part[];
  stock: Stock[];
  /** The names that the job and its machine know. */
  materials: string[];
  settings: Settings;
  sheets: Sheet[];
  shapes: Record<number, Shape>;
  /** The first few hundred, errors first. */
  findings: Finding[];
  /** For each sheet, the worst finding of each placement that has one. */
  levels: Record<number, Level>[];
  totals: Totals;
  /** How each engine did, while the layout is still the one that they made. */
  scores: Score[];
}

/** As sent: a sheet or placement that has not changed is null, and `shapes` holds only those that the page lacks. */
export type ViewUpdate = Omit<View, "sheets"> & { sheets: (SheetUpdate | null)[] };
type SheetUpdate = Omit<Sheet, "placements"> & { placements: (Placement | null)[] };

function updatedSheet(before: Sheet, update: SheetUpdate | null): Sheet {
  if (!update) return before;
  return { ...update, placements: update.placements.map((now, k) => now ?? (before.placements[k] as Placement)) };
}

export function updated(view: View, update: ViewUpdate): View {
  const known = { ...view.shapes, ...update.shapes };
  return {
    ...update,
    shapes: Object.fromEntries(update.parts.map(({ shape }) => [shape, known[shape] as Shape])),
    sheets: update.sheets.map((sheet, index) => updatedSheet(view.sheets[index] as Sheet, sheet)),
  };
}

export const NO_VIEW: View = {
  revision: -1,
  name: "",
  units: "mm",
  undo: null,
  redo: null,
  nesting: false,
  parts: [],
  stock: [],
  materials: [],
  settings: { spacing: 0, rotations: "none", mirror: false, part_in_hole: false, engine: "auto", seconds: 0, seed: 0 },
  sheets: [],
  shapes: {},
  findings: [],
  levels: [],
  totals: { utilisation: 0, sheets: 0, offcut: null, cost: null, errors: 0, warnings: 0 },
  scores: [],
};
