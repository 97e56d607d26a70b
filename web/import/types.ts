// What Python says about a file (opennest/app/commands/importing_view.py).

import type { Box, Point, Shape } from "../state/view.ts";

export type Role = "cut" | "mark" | "ignore";
export type Roles = Record<string, Role>;

export interface Parts {
  /** The first few hundred. */
  rows: { name: string; quantity: number; material: string; holes: number; grain: boolean; shape: Shape }[];
  kinds: number;
  total: number;
}

/** The lines of one layer, colour and style. */
export interface Pen {
  key: string;
  layer: string;
  colour: string;
  style: string;
  role: Role;
  lines: number;
  path: string;
}

/** Strings are SVG path data, in millimetres with y up. */
export interface Drawing {
  box: Box;
  pens: Pen[];
  bodies: string;
  marks: string;
  slits: string;
  left_out: string;
  open_ends: Point[];
  slit_ends: Point[];
  gaps: Point[];
}

export interface FileView {
  name: string;
  unit: string;
  /** Empty while the file's own unit holds. */
  chosen_unit: string;
  units: string[];
  unit_in_doubt: boolean;
  warnings: string[];
  parts: Parts;
  /** A cut list has none. */
  drawing: Drawing | null;
}

export interface Correction {
  units?: string;
  layers?: Roles;
}
