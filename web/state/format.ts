/** Numbers as the page shows them. Typed text goes to Python as it is, and is read there. */

import { computed } from "@preact/signals";
import { view } from "./job.ts";

/** The same as in `opennest/units.py`. */
export const MM_PER_INCH = 25.4;

/** The symbol of the job's unit of length. */
export const unitName = computed(() => (view.value.units === "inch" ? "in" : "mm"));

/** Returns a number with at most this many decimals, and no trailing zeros. */
export function rounded(value: number, decimals: number): string {
  return String(Number(value.toFixed(decimals)));
}

/** Returns a length in the job's units, without the unit, or nothing for null. */
export function formatLength(mm: number | null): string {
  if (mm === null) return "";
  return unitName.value === "in" ? rounded(mm / MM_PER_INCH, 4) : rounded(mm, 2);
}

/** Returns a size such as "900 × 600 mm". It is for reading at a glance, so a little coarser than a length. */
export function formatSize(width: number, height: number): string {
  const side = (mm: number) => (unitName.value === "in" ? rounded(mm / MM_PER_INCH, 3) : rounded(mm, 1));
  return `${side(width)} × ${side(height)} ${unitName.value}`;
}

/** Returns a material and thickness such as "oak 18 mm", with whichever of them is stated. */
export function formatMaterial({ material, thickness_text }: { material: string; thickness_text: string }): string {
  return `${material} ${thickness_text}`.trim();
}

/** Returns a thickness as it is typed: with no unit, and in inches as a fraction or a gauge where it is one. */
export function typedThickness({ thickness_text }: { thickness_text: string }): string {
  return thickness_text.replace(` ${unitName.value}`, "");
}

/** Returns the unit to show beside a typed thickness. A gauge has none. */
export function thicknessUnit(typed: string): string {
  return typed.endsWith("ga") ? "" : unitName.value;
}

/** Returns the label of a roll's cost, which is typed by the foot in an inch job. */
export function rollCostLabel(): string {
  return unitName.value === "in" ? "Cost of a foot" : "Cost of a metre";
}

/** Returns the cost of some stock as it is typed. A roll's is stored by the metre. */
export function typedCost(cost: number | null, isRoll: boolean): string {
  if (cost === null) return "";
  return rounded(isRoll && unitName.value === "in" ? (cost * 12 * MM_PER_INCH) / 1000 : cost, 4);
}

/** Returns a share from 0 to 1 as a percentage. */
export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** Returns a count with its noun, such as "1 part" or "1,200 parts". */
export function counted(count: number, thing: string): string {
  return `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;
}
