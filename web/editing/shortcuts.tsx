// Every keyboard shortcut. The help list is made from the same table.

import { fitSheet, zoomBy } from "../canvas/camera.ts";
import { spaceHeld, ZOOM_STEP } from "../canvas/Viewport.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { saveJob } from "../panels/files.tsx";
import { HelpDialog } from "../panels/HelpDialog.tsx";
import { mode, nesting, selection, send } from "../state/job.ts";
import type { Point } from "../state/view.ts";
import * as act from "./actions.ts";

type Shortcut = [what: string, keys: string[], run: (direction: Point) => unknown];

const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** A field that holds nothing half-typed has no use for these. */
const KEYS_IN_SETTLED_FIELDS = /^(Escape|Ctrl (Shift )?[ZYSO])$/;

const toolKey = (what: string, key: string, tool: act.Tool): Shortcut => [what, [key], () => (act.tool.value = tool)];

function backOut(): void {
  if (nesting.value) act.stop();
  else if (act.tool.value !== "select") act.tool.value = "select";
  else selection.value = [];
}

/** Each group works only while its condition holds. */
const GROUPS: [title: string, when: () => boolean, shortcuts: Shortcut[]][] = [
  [
    "Job",
    () => true,
    [
      ["Add parts", ["A"], () => act.chooseFiles("add-parts")],
      ["Nest", ["N"], act.nest],
      ["Stop, or select nothing", ["Escape"], backOut],
      ["Undo", ["Ctrl Z"], () => send("undo")],
      ["Redo", ["Ctrl Y", "Ctrl Shift Z"], () => send("redo")],
      ["Open a job", ["Ctrl O"], () => act.chooseFiles("open-job")],
      ["Download the job file", ["Ctrl S"], () => saveJob()],
      ["Help", ["?"], () => openDialog(<HelpDialog />)],
    ],
  ],
  [
    "View",
    () => true,
    [
      ["Show the whole sheet", ["F"], fitSheet],
      ["Zoom in", ["+", "="], () => zoomBy(ZOOM_STEP)],
      ["Zoom out", ["-"], () => zoomBy(1 / ZOOM_STEP)],
      ["Next sheet", ["PageDown"], () => act.showNextSheet(1)],
      ["Previous sheet", ["PageUp"], () => act.showNextSheet(-1)],
    ],
  ],
  [
    "Tools",
    () => mode.value === "layout" && !nesting.value,
    [
      toolKey("Select and move", "V", "select"),
      toolKey("Pan", "H", "pan"),
      toolKey("Fill a rectangle", "B", "fill"),
      toolKey("Draw a keep-out zone", "K", "keep-out"),
      ["Select all", ["Ctrl A"], act.selectAll],
      ["Select the next part", ["."], () => act.selectNext(1)],
      ["Select the previous part", [","], () => act.selectNext(-1)],
    ],
  ],
  [
    "Selected parts",
    () => mode.value === "layout" && selection.value.length > 0,
    [
      ["Nudge 1 mm, or 1/16 in", ["Arrow"], (direction) => act.nudge(direction, 1)],
      ["Nudge ten times as far", ["Shift Arrow"], (direction) => act.nudge(direction, 10)],
      ["Nudge a tenth as far", ["Alt Arrow"], (direction) => act.nudge(direction, 0.1)],
      ["Slide until touching", ["Ctrl Arrow"], act.slide],
      ["Turn left", ["R"], () => act.turn(90)],
      ["Turn right", ["Shift R"], () => act.turn(-90)],
      ["Mirror", ["M"], () => act.edit("mirror")],
      ["Copy", ["C", "Ctrl D"], () => act.edit("copy")],
      ["Pin or unpin", ["P"], act.togglePin],
      ["Take off the sheet", ["Delete", "Backspace"], act.takeOff],
    ],
  ],
];

export function shortcutList(): (readonly [title: string, rows: [what: string, keys: string][]])[] {
  const spelled = (keys: string[]) =>
    keys.join(" or ").replaceAll("Ctrl", /Mac|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl");
  return GROUPS.map(([title, , shortcuts]) => [title, shortcuts.map(([what, keys]) => [what, spelled(keys)])]);
}

function chordOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  // Which signs need Shift depends on the keyboard, so it counts only with letters and named keys.
  const isSign = key.length === 1 && key.toUpperCase() === key.toLowerCase();
  const name = key in ARROWS ? "Arrow" : key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && !isSign && "Shift", name]
    .filter(Boolean)
    .join(" ");
}

function isForSomethingElse(event: KeyboardEvent): boolean {
  const target = event.target as Element;
  const isLentToJob = target.matches("select, [data-settled]") && KEYS_IN_SETTLED_FIELDS.test(chordOf(event));
  const isTyping = target.matches("input:not([type=checkbox], [type=file]), select, textarea") && !isLentToJob;
  return event.defaultPrevented || isTyping || document.querySelector("dialog[open], .menu:popover-open") !== null;
}

export function listenForKeys(): void {
  addEventListener("keydown", (event) => {
    if (isForSomethingElse(event)) return;
    if (event.key === " ") spaceHeld.value = mode.value === "layout";
    const chord = chordOf(event);
    const found = GROUPS.flatMap(([, when, shortcuts]) => (when() ? shortcuts : [])).find(([, keys]) =>
      keys.includes(chord),
    );
    if (!found) return;
    event.preventDefault();
    found[2](ARROWS[event.key] ?? [0, 0]);
  });
  addEventListener("keyup", (event) => {
    if (event.key === " ") spaceHeld.value = false;
  });
  addEventListener("blur", () => {
    spaceHeld.value = false;
  });
}
