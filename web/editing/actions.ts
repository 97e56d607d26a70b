// What buttons, keys and drags can do to the layout.

import { computed, signal } from "@preact/signals";
import { fitSheet } from "../canvas/camera.ts";
import { MM_PER_INCH } from "../state/format.ts";
import { mode, nesting, selection, send, sheet, sheetIndex, showSheet, startNest, view } from "../state/job.ts";
import type { Box, Point } from "../state/view.ts";

export type Tool = "select" | "pan" | "fill" | "keep-out";
export const tool = signal<Tool>("select");
/** What a dragged part is over: the parts list, or a sheet's picture. */
export const dropTarget = signal<"tray" | number | null>(null);

const NUDGE = { mm: 1, inch: MM_PER_INCH / 16 };

const chosenFillPart = signal(0);
export const fillPart = computed(() => (chosenFillPart.value < view.value.parts.length ? chosenFillPart.value : 0));

export const selected = computed(() => selection.value.flatMap((k) => sheet.value?.placements[k] ?? []));
export const canNest = computed(() => !nesting.value && view.value.parts.length > 0);

export function boxAround(placements: { box: Box }[]): Box {
  const side = (k: 0 | 1 | 2 | 3, most: (a: number, b: number) => number) =>
    placements.map(({ box }) => box[k]).reduce((a, b) => most(a, b));
  return [side(0, Math.min), side(1, Math.min), side(2, Math.max), side(3, Math.max)];
}

/** Names the sheet that is shown, even a blank one. */
export function shownSheet() {
  return { sheet: sheetIndex.value, stock: sheet.value?.stock ?? 0 };
}

export function selectedOnSheet() {
  return { sheet: sheetIndex.value, placements: selection.value };
}

/** Runs one of the `editing` commands on the selection. */
export async function edit(command: string, args: object = {}): Promise<void> {
  if (selection.value.length) await send(`editing.${command}`, { ...selectedOnSheet(), ...args });
}

export const turn = (angle_deg: number) => edit("turn", { angle_deg });
export const slide = ([dx, dy]: Point) => edit("slide", { dx, dy });
export const togglePin = () => edit("pin", { pinned: !selected.value.every(({ pin }) => pin) });

export function takeOff(): Promise<void> {
  const sent = edit("remove");
  selection.value = [];
  return sent;
}

export function nudge([dx, dy]: Point, steps: number): void {
  const length = steps * NUDGE[view.value.units];
  edit("move", { dx: dx * length, dy: dy * length, nudge: true });
}

export function nest(): void {
  if (!canNest.value) return;
  tool.value = "select";
  showSheet(0);
  fitSheet();
  startNest("nesting.start");
}

export function stop(): void {
  send("nesting.stop");
}

export function placePart(part: number, at?: Point): Promise<unknown> {
  mode.value = "layout";
  tool.value = "select";
  return send("editing.place", { part, at, ...shownSheet() });
}

export function chooseFillPart(part: number): void {
  chosenFillPart.value = part;
  mode.value = "layout";
  tool.value = "fill";
}

/** With as many of the part as fit, around what is there. `pair` is a rank among its best-fit pairs. */
export function fillSheet(part: number, within: { box?: Box; pair?: number } = {}): void {
  tool.value = "select";
  startNest("filling.fill", { part, ...within, ...shownSheet() });
}

/** On the sheet that is shown, or else on the first that has any. */
export function selectCopies(part: number): void {
  const copiesOn = (index: number) =>
    view.value.sheets[index]?.placements.flatMap((placement, k) => (placement.part === part ? [k] : [])) ?? [];
  const index = [sheetIndex.value, ...view.value.sheets.keys()].find((each) => copiesOn(each).length);
  if (index !== undefined) showSheet(index, copiesOn(index));
}

export function selectAll(): void {
  selection.value = [...(sheet.value?.placements.keys() ?? [])];
}

export function selectNext(step: number): void {
  const count = sheet.value?.placements.length;
  if (count) selection.value = [((selection.value[0] ?? Math.min(0, -step)) + step + count) % count];
}

export function showNextSheet(step: number): void {
  if (!view.value.sheets[sheetIndex.value + step]) return;
  showSheet(sheetIndex.value + step);
  fitSheet();
}

export function chooseFiles(input: "add-parts" | "open-job"): void {
  document.getElementById(input)?.click();
}
