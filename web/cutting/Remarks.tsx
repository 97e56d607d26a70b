/** The Check pane beside the toolpath. */

import { computed } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { zoomTo } from "../canvas/camera.ts";
import { Icon } from "../controls/Icon.tsx";
import { Actions, actionsOf } from "../controls/links.tsx";
import type { Point, RemarkView } from "../generated/messages.ts";
import { mode } from "../state/job.ts";
import { wantedPlace } from "./pane.ts";
import type { Program } from "./program.ts";
import { planning, remarkPlace, seekLine, program as shownProgram } from "./simulator.ts";

/** Zooming to a remark's place shows this much on each side of it. */
const CLOSE_UP_MM = 20;

/** Returns whether the program is unsafe to run. */
export function hasFaults(program: Program): boolean {
  return gravestLevel(program) === "error";
}

/** Returns the level of the gravest remark as an icon's name, which is "check" if none needs care. */
export function gravestLevel(program: Program): "error" | "warning" | "check" {
  const level = program.remarks[0]?.level;
  return !level || level === "detail" ? "check" : level;
}

/** Lists what reading the program back found, and the planner's notes. */
export function Remarks({ program }: { program: Program }) {
  useEffect(() => {
    if (!wantedPlace.value || planning.value) return;
    showPlace(wantedPlace.value);
    wantedPlace.value = null;
  }, [wantedPlace.value, planning.value]);
  return (
    <div class="stack pane">
      {hasFaults(program) ? (
        <p class="verdict error">
          This program is not safe to run, and cannot be downloaded.
          {program.crowded && " Some parts lie nearer than the cut is wide: nest again, or move them apart."}
        </p>
      ) : gravestLevel(program) === "warning" ? (
        <p class="verdict warning">This program has no fault, but it has warnings. Read them before you cut.</p>
      ) : (
        <p class="verdict good">
          Read back from its text: no part is gouged, missed or dropped early, and the head stays in bounds.
        </p>
      )}
      {program.remarks.map((remark, index) => (
        <Remark key={index} {...remark} />
      ))}
    </div>
  );
}

function showPlace(place: Point | null): void {
  remarkPlace.value = place;
  if (!place) return;
  const [x, y] = place;
  zoomTo([x - CLOSE_UP_MM, y - CLOSE_UP_MM, x + CLOSE_UP_MM, y + CLOSE_UP_MM]);
}

/** One remark, with a button to its cure. Each press zooms to the next of its places, or else goes to the cure too. */
function Remark({ level, message, places, line, links }: RemarkView) {
  const [presses, setPresses] = useState(0);
  const actions = actionsOf(links);
  const show = () => {
    showPlace(places[presses % places.length] ?? null);
    if (line !== null) seekLine(line);
    else if (!places.length) actions[0]?.run();
    setPresses(presses + 1);
  };
  return (
    <div>
      <button type="button" class={`quiet remark ${level}`} onClick={show}>
        <Icon name={level === "detail" ? "right" : level} />
        <span>
          {message}
          {places.length > 1 && ` (${places.length} places)`}
        </span>
      </button>
      <Actions actions={actions} />
    </div>
  );
}

/** Whether the toolpath is shown, and its program has a warning or a fault. Nothing may then be shown as all clear. */
export const programNeedsCare = computed(
  () => mode.value === "cutting" && !!shownProgram.value && gravestLevel(shownProgram.value) !== "check",
);
