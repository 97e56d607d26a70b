/** Which pane is beside the toolpath. The results choose one too, so it is not part of the view that loads on demand. */

import { signal } from "@preact/signals";
import type { Point } from "../generated/messages.ts";

/** The side pane that is open, or null to leave the whole width to the sheet. */
export const pane = signal<"code" | "check" | "cost" | null>("code");
/** The place that a warning has led to. The Check pane shows it once the program is there. */
export const wantedPlace = signal<Point | null>(null);
