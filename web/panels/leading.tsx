/** Leads from a step or a warning to the part, field or button that it is about. */

import { effect, signal, untracked } from "@preact/signals";
import { zoomTo } from "../canvas/camera.ts";
import { closeDialog, openDialog } from "../controls/Dialog.tsx";
import { pressedLink } from "../controls/links.tsx";
import { pane, wantedPlace } from "../cutting/pane.ts";
import type { FindingView, LinkView, Target } from "../generated/messages.ts";
import { mode, showSheet, view } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { StockDialog } from "./StockDialog.tsx";
import { WarningsDialog, withActions } from "./warnings.tsx";

const DiscrepanciesDialog = lazy("DiscrepanciesDialog");
const FileDialog = lazy("FileDialog");
const MachineEditor = lazy("MachineEditor");
const OperationsDialog = lazy("OperationsDialog");

/** Zooming to a finding adds this share of its size on each side, so that its neighbours show too. */
const BORDER_AROUND_FINDING = 0.35;
const GLOW_MS = 1200;

/** The part whose row the list must draw, wherever its search and length would have left it. */
export const wantedPart = signal<{ index: number } | null>(null);

/** Brings a control into view and gives it the focus, with a glow that a user of a mouse or a finger sees too. */
export function pointOut(control: Element | null | undefined): void {
  if (!(control instanceof HTMLElement)) return;
  const frame = control.closest(".part-row, .field-box, .button") ?? control;
  frame.scrollIntoView({ block: "nearest" });
  control.focus();
  const glow = (width: number) => `0 0 0 ${width}px var(--accent)`;
  const inset = frame.matches(".part-row") ? "inset " : "";
  frame.animate({ boxShadow: [4, 3, 0].map((width) => inset + glow(width)) }, GLOW_MS);
}

/** Zooms to a finding, and selects the part to move. */
export function showFinding({ sheet, placements, box: [left, bottom, right, top] }: FindingView): void {
  const border = BORDER_AROUND_FINDING * Math.max(right - left, top - bottom);
  mode.value = "layout";
  // Of a pair only one is selected, since the cure is to move it from the other.
  showSheet(sheet, placements.slice(-1));
  zoomTo([left - border, bottom - border, right + border, top + border]);
}

const SELECTORS: Partial<Record<Target, string>> = {
  "add-parts": "#add-parts",
  "add-stock": "[aria-label='Add stock']",
  stock: "[aria-label=Stock] :is(input:not([type=file]):enabled, .stock-list button)",
  machine: ".machine-picker",
  spacing: "[aria-label=Nesting] input",
  nest: ".nest-buttons > .row > button:enabled",
  download: ".nest-buttons > button",
};

/** Goes to a target. `index` says which part, stock, sheet, finding or row of the cut chart. */
export function leadTo(target: Target, index = 0, { key = "", at = null }: Partial<LinkView> = {}): void {
  const { stock, findings, download_warnings } = view.value;
  const selector = SELECTORS[target];
  // The toolpath hides the parts list.
  if (target === "add-parts" && mode.value !== "layout") {
    mode.value = "layout";
    setTimeout(() => leadTo(target));
  } else if (selector) pointOut(document.querySelector(selector));
  else if (target === "part") [mode.value, wantedPart.value] = ["layout", { index }];
  else if (target === "operations") openDialog(<OperationsDialog />);
  else if (target === "cut-chart") openDialog(<MachineEditor firstPage="rows" firstRow={index} />);
  else if (target === "setting") openDialog(<MachineEditor setting={key} firstRow={index} />);
  else if (target === "discrepancies") openDialog(<DiscrepanciesDialog />);
  else if (target === "file") openDialog(<FileDialog name={key} />);
  else if (target === "stock-details") openDialog(<StockDialog index={index} />);
  else if (target === "download-warnings")
    openDialog(<WarningsDialog warnings={withActions(download_warnings ?? [])} />);
  else if (target === "toolpath") {
    showSheet(index);
    [mode.value, pane.value, wantedPlace.value] = ["cutting", "check", at];
    document.querySelector("main")?.scrollIntoView({ block: "nearest" });
  } else if (target === "finding") {
    if (findings[index]) showFinding(findings[index]);
    pointOut(document.querySelectorAll(".findings li button")[index]);
  } else {
    if (stock.length > 1) openDialog(<StockDialog index={index} />);
    // A dialog is drawn after this event, and comes later in the page than the panel.
    setTimeout(() => pointOut([...document.getElementsByName(target)].at(-1)));
  }
}

effect(() => {
  const link = pressedLink.value;
  if (!link) return;
  untracked(closeDialog);
  // A dialog that closes gives the focus back, which must happen first.
  setTimeout(() => leadTo(link.target, link.index, link));
});
