// A sheet's program as Python read it back (opennest/app/commands/cutting.py), and the geometry of its moves.

import type { Point } from "../state/view.ts";

export const STROKES = ["up", "down", "mark", "cut", "lead", "tab"] as const;
export type Stroke = (typeof STROKES)[number];

/** It starts where the last one ended. Only an arc has the last three. */
export type Move = readonly [
  line: number,
  stroke: Stroke,
  x: number,
  y: number,
  z: number,
  endsAtS: number,
  waitS: number,
  centreX?: number,
  centreY?: number,
  sweep?: number,
];

export interface Estimate {
  cut_length: number;
  mark_length: number;
  rapid_length: number;
  pierces: number;
  seconds: number;
}

export interface Remark {
  level: "error" | "warning" | "detail";
  message: string;
  places: Point[];
  line: number | null;
}

export interface Handle {
  placement: number;
  at: Point;
  by_hand?: boolean;
}

export interface Program {
  text: string;
  origin: Point;
  kerf: number;
  has_z: boolean;
  moves: Move[];
  pierces: Point[];
  starts: Handle[];
  tabs: Handle[];
  /** In the order of cutting. */
  labels: { placement: number; at: Point }[];
  cut_offs: [Point, Point][];
  ordered_by_hand: boolean;
  /** The gravest first. */
  remarks: Remark[];
  /** Whether some parts lie nearer than the cut is wide. */
  crowded: boolean;
  estimate: Estimate;
}

export function startOf({ moves, origin }: Program, index: number): Point {
  const before = moves[index - 1];
  return before ? [before[2], before[3]] : origin;
}

/** `share` runs from 0 at the move's start to 1 at its end. */
export function pointOn([fromX, fromY]: Point, move: Move, share: number): Point {
  const [, , x, y, , , , centreX = 0, centreY = 0, sweep] = move;
  if (sweep === undefined) return [fromX + (x - fromX) * share, fromY + (y - fromY) * share];
  const [cos, sin] = [Math.cos(sweep * share), Math.sin(sweep * share)];
  const [dx, dy] = [fromX - centreX, fromY - centreY];
  return [centreX + dx * cos - dy * sin, centreY + dx * sin + dy * cos];
}

/** SVG path data that carries on from the move's start. */
export function drawn(from: Point, move: Move, share = 1): string {
  const [, , , , , , , centreX = 0, centreY = 0, sweep] = move;
  const to = (part: number) => pointOn(from, move, share * part).map((value) => value.toFixed(3));
  if (sweep === undefined) return `L${to(1)}`;
  // In halves, since SVG finds the centre of a half turn badly.
  const radius = Math.hypot(from[0] - centreX, from[1] - centreY).toFixed(3);
  const arc = `A${radius} ${radius} 0 0 ${sweep > 0 ? 1 : 0} `;
  return Math.abs(sweep) > 2 ? arc + to(0.5) + arc + to(1) : arc + to(1);
}

/** Path data for each stroke, of the moves from `first` up to `end`. */
export function pathsOf(program: Program, first: number, end: number): Partial<Record<Stroke, string>> {
  const paths: Partial<Record<Stroke, string>> = {};
  program.moves.slice(first, end).forEach((move, offset, moves) => {
    const [from, stroke] = [startOf(program, first + offset), move[1]];
    paths[stroke] = (paths[stroke] ?? "") + (moves[offset - 1]?.[1] === stroke ? "" : `M${from}`) + drawn(from, move);
  });
  return paths;
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** The move that passes nearest to a point, within `reach`; -1 if none does. Cuts win over rapids. */
export function moveNear(program: Program, at: Point, reach: number): number {
  let [nearest, least] = [-1, reach];
  program.moves.forEach((move, index) => {
    const from = startOf(program, index);
    const away = distance(at, pointOn(from, move, nearestShare(from, move, at)));
    const weighed = move[1] === "up" || move[1] === "down" ? (away + reach) / 2 : away / 2;
    if (away < reach && weighed < least) [nearest, least] = [index, weighed];
  });
  return nearest;
}

function nearestShare([fromX, fromY]: Point, move: Move, [x, y]: Point): number {
  const [, , toX, toY, , , , centreX = 0, centreY = 0, sweep] = move;
  if (sweep === undefined) {
    const [dx, dy] = [toX - fromX, toY - fromY];
    return Math.min(1, Math.max(0, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1)));
  }
  const turn = Math.atan2(y - centreY, x - centreX) - Math.atan2(fromY - centreY, fromX - centreX);
  return Math.min(1, ((Math.sign(sweep) * turn + 4 * Math.PI) % (2 * Math.PI)) / Math.abs(sweep));
}
