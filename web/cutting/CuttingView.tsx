import { signal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { boxOf, SheetDrawing } from "../canvas/SheetDrawing.tsx";
import { Viewport } from "../canvas/Viewport.tsx";
import { Button } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { Icon } from "../controls/Icon.tsx";
import { Menu } from "../controls/Menu.tsx";
import { sheet } from "../state/job.ts";
import { Code } from "./Code.tsx";
import { Costs } from "./Costs.tsx";
import { Player } from "./Player.tsx";
import { cursor, planning, playing, program, refusal, runPlayer, togglePlay } from "./player.ts";
import type { Program } from "./program.ts";
import { gravestLevel, hasFaults, Remarks } from "./Remarks.tsx";
import { SkeletonDialog } from "./SkeletonDialog.tsx";
import { Dots, Pins, Toolpath } from "./Toolpath.tsx";
import { chooseTool, dragged, edit, gestureFor, ordered, TOOLS, type Tool, tool } from "./tools.ts";

const PANES = {
  code: { label: "G-code", Pane: Code },
  check: { label: "Check", Pane: Remarks },
  cost: { label: "Cost", Pane: Costs },
};
/** Null leaves the whole width to the sheet. */
const pane = signal<keyof typeof PANES | null>("code");

function onKey(event: KeyboardEvent): void {
  const target = event.target as Element;
  if (event.defaultPrevented || event.repeat || target.closest("dialog, input[type=text], textarea, select")) return;
  if (event.key === " " && !target.closest("button, summary, label")) {
    event.preventDefault();
    togglePlay();
  } else if (event.key === "Escape") {
    chooseTool("look");
    [playing.value, cursor.value] = [false, null];
  }
}

/** Takes the canvas's place while the Toolpath tab is chosen. */
export function CuttingView() {
  useEffect(() => {
    const stop = runPlayer();
    addEventListener("keydown", onKey);
    return () => {
      stop();
      removeEventListener("keydown", onKey);
      chooseTool("look");
    };
  }, []);
  const [shown, made] = [sheet.value, program.value];
  const faulty = made !== null && hasFaults(made);
  useEffect(() => {
    if (faulty) pane.value = "check";
  }, [faulty]);
  const Pane = pane.value && PANES[pane.value].Pane;
  return (
    <div class="cutting" aria-busy={planning.value}>
      {made && <Toolbar program={made} />}
      <div class="cutting-middle">
        {shown && (
          <Viewport
            box={boxOf(shown)}
            label="The toolpath"
            cursor={tool.value === "look" ? undefined : "crosshair"}
            onPress={made ? (event, at) => gestureFor(made, event, at) : undefined}
            overlay={<Status />}
          >
            <SheetDrawing sheet={shown} dimmed />
            {made && <Toolpath program={made} />}
            {made && <Handles program={made} />}
          </Viewport>
        )}
        {made && Pane && (
          <div class="cutting-side">
            <Pane program={made} />
          </div>
        )}
      </div>
      {made && <Player program={made} />}
    </div>
  );
}

function Status() {
  const idle = program.value ? TOOLS[tool.value].hint : "Nest some parts, and their toolpath appears here.";
  return (
    <p class={refusal.value ? "cutting-status floating problem" : "cutting-status hint"} role="status">
      {planning.value ? "Planning and checking the program…" : refusal.value || idle}
    </p>
  );
}

function Handles({ program }: { program: Program }) {
  const starts = useMemo(
    () => [false, true].map((hand) => program.starts.filter((s) => s.by_hand === hand).map((s) => s.at)),
    [program],
  );
  const line = dragged.value;
  return (
    <g class="toolpath">
      {tool.value === "cutOff" && <path class="cut-offs" d={program.cut_offs.map(([a, b]) => `M${a}L${b}`).join("")} />}
      <Pins program={program} chosen={ordered.value} />
      {tool.value === "start" &&
        starts.map((points, hand) => <Dots key={hand} kind={hand ? "starts by-hand" : "starts"} points={points} />)}
      {line && <path class="dragged" d={`M${line[0]}L${line[1]}`} />}
    </g>
  );
}

function Toolbar({ program }: { program: Program }) {
  const action = (label: string, command: string, args: object = {}, disabled = false) => (
    <Button disabled={disabled} onClick={() => edit(command, args).then(() => chooseTool(tool.peek()))}>
      {label}
    </Button>
  );
  const level = gravestLevel(program);
  return (
    <div class="row cutting-bar">
      <div class="segments">
        {Object.entries(TOOLS).map(([name, { label, hint }]) => (
          <Button key={name} title={hint} pressed={tool.value === name} onClick={() => chooseTool(name as Tool)}>
            {label}
          </Button>
        ))}
      </div>
      <Menu label="More toolpath actions" icon="more">
        {action("Cut off the remnant", "cut_off_remnant")}
        <Button onClick={() => openDialog(<SkeletonDialog />)}>Chop up the skeleton…</Button>
        {action("Save the remnant as stock", "save_remnant")}
        <hr />
        {action("Automatic start points", "reset", { what: "starts" }, !program.starts.some((start) => start.by_hand))}
        {action("Automatic tabs", "reset", { what: "tabs" })}
        {action("Automatic order", "reset", { what: "order" }, !program.ordered_by_hand)}
        {action("Remove all cut-offs", "reset", { what: "cut-offs" }, !program.cut_offs.length)}
      </Menu>
      <span class="spacer" />
      <div class="segments">
        {(Object.keys(PANES) as (keyof typeof PANES)[]).map((name) => (
          <button
            key={name}
            type="button"
            class={name === "check" ? `level-${level}` : undefined}
            aria-pressed={pane.value === name}
            onClick={() => {
              pane.value = pane.value === name ? null : name;
            }}
          >
            {name === "check" && <Icon name={level} />}
            {PANES[name].label}
          </button>
        ))}
      </div>
    </div>
  );
}
