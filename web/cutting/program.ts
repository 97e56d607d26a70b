/** A sheet's program as Python read it back (see `opennest/app/commands/cutting_view.py`), and the geometry of its moves. */

import type { MoveRow, MoveStyle, PassageView, Point, ProgramView } from "../generated/messages.ts";

/** Every kind of stroke, in the order that they are drawn. */
export const STROKES: readonly MoveStyle[] = ["up", "down", "mark", "cut", "lead", "tab"];

/** An arc of more radians than this is drawn in halves, since SVG finds the centre of a half turn badly. */
const MAX_SWEEP_IN_ONE = 2;

/** One move of the head, which starts where the one before it ended. */
export interface Move {
  /** The line of the program, counted from 0. */
  line: number;
  stroke: MoveStyle;
  end: Point;
  z: number;
  /** The time from the start of the program to the end of this move. */
  endSeconds: number;
  /** How long the head waits before it sets off. */
  waitSeconds: number;
  /** For an arc, its centre and its sweep in radians, counter-clockwise. */
  arc: { centre: Point; sweep: number } | null;
}

/** The moves from `first` up to `end`, which are those of one passage. */
export interface PassageSpan {
  view: PassageView;
  first: number;
  end: number;
}

/** A program put together from its passages, whose moves have named fields. */
export type Program = Omit<ProgramView, "passages" | "new_passages"> &
  Omit<PassageView, "id" | "moves"> & { moves: Move[]; passages: PassageSpan[] };

/** Returns the program that Python sent. Its passages that are not new are taken from those `held`. */
export function unpackProgram({ passages, new_passages, ...sent }: ProgramView, held: PassageView[]): Program {
  const byId = new Map([...held, ...new_passages].map((view) => [view.id, view]));
  const moves: Move[] = [];
  const spans: PassageSpan[] = [];
  const inks = new Map<string, PassageView["inks"][number]>();
  const moveInks: number[] = [];
  for (const [id, firstLine] of passages) {
    const view = byId.get(id);
    if (!view) throw new Error("The toolpath did not arrive whole. Open it again.");
    const [first, startSeconds] = [moves.length, moves.at(-1)?.endSeconds ?? 0];
    const inkPositions = view.inks.map((ink) => [...inks.set(`${ink}`, ink).keys()].indexOf(`${ink}`));
    view.moves.forEach((row, index) => {
      moves.push(unpackMove(row, firstLine, startSeconds));
      moveInks.push(inkPositions[view.move_inks[index] ?? -1] ?? -1);
    });
    spans.push({ view, first, end: moves.length });
  }
  // A contour that is cut in several passages starts where the first of them does.
  const starts = new Map<string, PassageView["starts"][number]>();
  for (const start of spans.flatMap(({ view }) => view.starts)) {
    const contour = `${start.placement} ${start.contour}`;
    if (!starts.has(contour)) starts.set(contour, start);
  }
  return {
    ...sent,
    moves,
    passages: spans,
    inks: [...inks.values()],
    move_inks: moveInks,
    pierces: spans.flatMap(({ view }) => view.pierces),
    starts: [...starts.values()],
    has_z: spans.some(({ view }) => view.has_z),
  };
}

function unpackMove(row: MoveRow, firstLine: number, startSeconds: number): Move {
  const [line, stroke, x, y, z, endSeconds, waitSeconds, arc] = row;
  return {
    line: firstLine + line,
    stroke,
    end: [x, y],
    z,
    endSeconds: startSeconds + endSeconds,
    waitSeconds,
    arc: arc && { centre: [arc[0], arc[1]], sweep: arc[2] },
  };
}

/** Returns whether the head travels without cutting. */
export function isRapid({ stroke }: Move): boolean {
  return stroke === "up" || stroke === "down";
}

/** Returns where the move with this index starts. */
export function startOf({ moves, origin }: Program, index: number): Point {
  return moves[index - 1]?.end ?? origin;
}

/** Returns a point on a move. `share` runs from 0 at its start to 1 at its end. */
export function pointOn([fromX, fromY]: Point, { end: [x, y], arc }: Move, share: number): Point {
  if (!arc) return [fromX + (x - fromX) * share, fromY + (y - fromY) * share];
  const [centreX, centreY] = arc.centre;
  const [cos, sin] = [Math.cos(arc.sweep * share), Math.sin(arc.sweep * share)];
  const [dx, dy] = [fromX - centreX, fromY - centreY];
  return [centreX + dx * cos - dy * sin, centreY + dx * sin + dy * cos];
}

/** Returns SVG path data that carries on from a move's start, along this share of it. */
export function movePathData(from: Point, move: Move, share = 1): string {
  const to = (fraction: number) => pointOn(from, move, share * fraction).map((value) => value.toFixed(3));
  if (!move.arc) return `L${to(1)}`;
  const { centre, sweep } = move.arc;
  const radius = distance(from, centre).toFixed(3);
  const arc = `A${radius} ${radius} 0 0 ${sweep > 0 ? 1 : 0} `;
  return Math.abs(sweep) > MAX_SWEEP_IN_ONE ? arc + to(0.5) + arc + to(1) : arc + to(1);
}

/** Returns the path data of the moves from `first` up to `end`, for each kind of stroke and each ink. */
export function pathsOf(program: Program, first: number, end: number): Partial<Record<MoveStyle | number, string>> {
  const paths: Partial<Record<MoveStyle | number, string>> = {};
  let last: MoveStyle | number | undefined;
  program.moves.slice(first, end).forEach((move, offset) => {
    const ink = program.move_inks[first + offset] ?? -1;
    const [from, stroke] = [startOf(program, first + offset), ink < 0 ? move.stroke : ink];
    paths[stroke] = (paths[stroke] ?? "") + (last === stroke ? "" : `M${from}`) + movePathData(from, move);
    // A plunge has no length in the picture, and not every browser draws such a line as a dot.
    if (program.inks[ink]?.[3] && !move.arc && !distance(from, move.end)) paths[stroke] += "h0.001";
    last = stroke;
  });
  return paths;
}

/** Returns the distance between two points. */
export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** Returns the index of the move nearest to a point, or -1 if none is within `reach`. Cuts win over rapids. */
export function moveNear(program: Program, at: Point, reach: number): number {
  let [nearest, bestScore] = [-1, reach];
  program.moves.forEach((move, index) => {
    const from = startOf(program, index);
    const away = distance(at, pointOn(from, move, nearestShare(from, move, at)));
    const score = isRapid(move) ? (away + reach) / 2 : away / 2;
    if (away < reach && score < bestScore) [nearest, bestScore] = [index, score];
  });
  return nearest;
}

/** Returns the share of a move at which it is nearest to a point. */
function nearestShare([fromX, fromY]: Point, move: Move, [x, y]: Point): number {
  if (!move.arc) {
    const [dx, dy] = [move.end[0] - fromX, move.end[1] - fromY];
    return Math.min(1, Math.max(0, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1)));
  }
  const [[centreX, centreY], sweep] = [move.arc.centre, move.arc.sweep];
  const turn = Math.atan2(y - centreY, x - centreX) - Math.atan2(fromY - centreY, fromX - centreX);
  return Math.min(1, ((Math.sign(sweep) * turn + 4 * Math.PI) % (2 * Math.PI)) / Math.abs(sweep));
}
