// Numbers as the page shows them. Typed text goes to Python as it is, and is read there.

import { computed } from "@preact/signals";
import { view } from "./job.ts";

export const MM_PER_INCH = 25.4;
export const unitName = computed(() => (view.value.units === "inch" ? "in" : "mm"));

export function rounded(value: number, decimals: number): string {
  return String(Number(value.toFixed(decimals)));
}

/** The number alone, in the job's units; empty for null. */
export function formatLength(mm: number | null): string {
  if (mm === null) return "";
  return unitName.value === "in" ? rounded(mm / MM_PER_INCH, 4) : rounded(mm, 2);
}

/** For reading at a glance, so a little coarser than a length. */
export function formatSize(width: number, height: number): string {
  const side = (mm: number) => (unitName.value === "in" ? rounded(mm / MM_PER_INCH, 3) : rounded(mm, 1));
  return `${side(width)} × ${side(height)} ${unitName.value}`;
}

export function formatMaterial({ material, thickness }: { material: string; thickness: number | null }): string {
  return `${material} ${thickness ? `${formatLength(thickness)} ${unitName.value}` : ""}`.trim();
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function counted(count: number, thing: string): string {
  return `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;
}
