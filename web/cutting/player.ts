// The program that is shown, and how far the simulator has played it.

import { batch, effect, signal, untracked } from "@preact/signals";
import { ask, nesting, revision, sheetIndex, view } from "../state/job.ts";
import type { Point } from "../state/view.ts";
import type { Program } from "./program.ts";

/** `share` of the move `index` is done. Several lines can share a time, so the line is kept too. */
export interface Cursor {
  seconds: number;
  index: number;
  share: number;
  line: number;
}

export const program = signal<Program | null>(null);
/** Why there is no program, when Python refused to make one. */
export const refusal = signal("");
/** Whether the job has changed since `program` was made. */
export const planning = signal(false);
/** Null shows the whole program, with no head. */
export const cursor = signal<Cursor | null>(null);
/** The place of the remark that was pressed last. */
export const pointedOut = signal<Point | null>(null);
export const playing = signal(false);
export const speed = signal(10);

/** The first index for which `isPast` holds; it must hold for all after. */
function firstWhere(count: number, isPast: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function seekTime(seconds: number): void {
  const moves = program.peek()?.moves ?? [];
  const ending = firstWhere(moves.length, (index) => (moves[index]?.[5] ?? 0) > seconds);
  const index = Math.min(ending, moves.length - 1);
  const move = moves[index];
  if (!move) return;
  const leaves = (moves[index - 1]?.[5] ?? 0) + move[6];
  const share = ending > index ? 1 : Math.max(0, (seconds - leaves) / (move[5] - leaves || 1));
  cursor.value = { seconds: Math.min(seconds, move[5]), index, share, line: move[0] };
}

/** Stops with the line just done. */
export function seekLine(line: number): void {
  const moves = program.peek()?.moves ?? [];
  const index = firstWhere(moves.length, (index) => (moves[index]?.[0] ?? 0) > line) - 1;
  batch(() => {
    playing.value = false;
    cursor.value = { seconds: moves[index]?.[5] ?? 0, index: Math.max(0, index), share: index < 0 ? 0 : 1, line };
  });
}

export function togglePlay(): void {
  const seconds = cursor.peek()?.seconds ?? Number.POSITIVE_INFINITY;
  if (!playing.peek() && seconds >= totalSeconds()) seekTime(0);
  playing.value = !playing.peek() && program.peek() !== null;
}

export function totalSeconds(): number {
  return program.value?.moves.at(-1)?.[5] ?? 0;
}

function play(): (() => void) | undefined {
  if (!playing.value) return;
  let last = performance.now();
  const step = () => {
    const now = performance.now();
    const seconds = (cursor.peek()?.seconds ?? 0) + (speed.peek() * (now - last)) / 1000;
    last = now;
    frame = requestAnimationFrame(step);
    seekTime(seconds);
    if (seconds >= totalSeconds()) playing.value = false;
  };
  let frame = requestAnimationFrame(step);
  return () => cancelAnimationFrame(frame);
}

let plannedSheet = -1;

function plan(): (() => void) | undefined {
  const sheet = sheetIndex.value;
  void revision.value;
  const wanted = !nesting.value && sheet < view.peek().sheets.length;
  let current = true;
  const show = (made: Program | null, why: string) =>
    current &&
    batch(() => {
      [program.value, refusal.value, planning.value] = [made, why, false];
    });
  if (!wanted || sheet !== plannedSheet) show(null, "");
  [plannedSheet, planning.value, playing.value, cursor.value, pointedOut.value] = [sheet, wanted, false, null, null];
  if (!wanted) return;
  // Asking counts the pending commands, which must not start this effect again.
  untracked(() => ask<{ program: Program | null }>("cutting.program", { sheet })).then(
    (reply) => show(reply.program, ""),
    (error: Error) => show(null, error.message),
  );
  return () => {
    current = false;
  };
}

/** Keeps `program` in step with the job, and plays it, until the function that it returns is called. */
export function runPlayer(): () => void {
  const stops = [effect(plan), effect(play)];
  return () => {
    for (const stop of stops) stop();
    [plannedSheet, program.value] = [-1, null];
  };
}
