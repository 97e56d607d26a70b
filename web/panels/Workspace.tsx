/** The middle of the page. */

import { Button, IconButton } from "../controls/Button.tsx";
import { Select } from "../controls/fields.tsx";
import type { IconName } from "../controls/Icon.tsx";
import { CuttingView } from "../cutting/index.tsx";
import { chooseFiles, chooseFillPart, fillPart, fillSheet, type LayoutTool, tool } from "../editing/actions.ts";
import { LayoutCanvas } from "../editing/LayoutCanvas.tsx";
import { snaps } from "../editing/snapping.ts";
import { SawPlan } from "../sawing/SawPlan.tsx";
import { hasView, loading, mode, nesting, pending, send, sheet, view } from "../state/job.ts";
import { Samples } from "./Samples.tsx";
import { SheetTitle } from "./SheetTitle.tsx";
import { addStock } from "./StockPanel.tsx";

const TOOLS: [LayoutTool, IconName, label: string, key: string][] = [
  ["select", "pointer", "Select and move", "V"],
  ["pan", "pan", "Pan", "H"],
  ["fill", "grid", "Fill a rectangle with a part", "B"],
  ["keep-out", "zone", "Draw a keep-out zone", "K"],
  ["measure", "ruler", "Measure", "D"],
];

/** The toolbar, and below it the layout or its toolpath. */
export function Workspace() {
  const editing = mode.value === "layout";
  return (
    <>
      <Toolbar />
      <div class="workspace">
        {editing ? <LayoutCanvas /> : view.value.is_sawn ? <SawPlan /> : <CuttingView />}
        {editing && <Guidance />}
        <BusyStatus />
      </div>
    </>
  );
}

function Toolbar() {
  const { undo, redo } = view.value;
  const tab = (value: typeof mode.value, text: string) => (
    <Button pressed={mode.value === value} disabled={nesting.value} onClick={() => (mode.value = value)}>
      {text}
    </Button>
  );
  return (
    <div class="toolbar">
      <div class="segments">
        {tab("layout", "Layout")}
        {tab("cutting", view.value.is_sawn ? "Saw plan" : "Toolpath")}
      </div>
      <IconButton
        icon="undo"
        label="Undo"
        title={`Undo${undo ? `: ${undo}` : ""}`}
        disabled={!undo}
        onClick={() => send("undo")}
      />
      <IconButton
        icon="redo"
        label="Redo"
        title={`Redo${redo ? `: ${redo}` : ""}`}
        disabled={!redo}
        onClick={() => send("redo")}
      />
      {mode.value === "layout" && <span class="divider" />}
      {mode.value === "layout" &&
        TOOLS.map(([value, icon, label, key]) => (
          <IconButton
            key={value}
            icon={icon}
            label={label}
            title={`${label} (${key})`}
            pressed={tool.value === value}
            onClick={() => (tool.value = value)}
          />
        ))}
      {mode.value === "layout" && (
        <IconButton
          icon="magnet"
          label="Snap"
          title="Snap to neighbours and the margin (Shift S). Hold Alt to drag freely"
          pressed={snaps.value}
          onClick={() => (snaps.value = !snaps.value)}
        />
      )}
      <span class="spacer" />
      <SheetTitle />
    </div>
  );
}

/** Says that Python is starting, has failed to start, or is working on a command. */
function BusyStatus() {
  const status = loading.value;
  if (!status) return pending.value > 0 ? <div class="working floating">Working</div> : null;
  if (status.failed) {
    return (
      <div class="card floating" role="alert">
        <p>{status.what}</p>
        <Button kind="primary" onClick={() => location.reload()}>
          Reload
        </Button>
      </div>
    );
  }
  return (
    <div class="starting floating">
      <span class="hint">{status.what}</span>
      <progress aria-label="Starting OpenNest" value={status.share} />
    </div>
  );
}

/** Says what to do next, when the canvas cannot. */
function Guidance() {
  const { parts, sheets } = view.value;
  if (!hasView.value || nesting.value || (tool.value === "measure" && sheet.value)) return null;
  if (!sheet.value) {
    return (
      <div class="card floating">
        <h2>There is no stock</h2>
        <p class="hint">Say what the parts are cut from.</p>
        <Button kind="primary" onClick={() => addStock()}>
          Add a sheet
        </Button>
      </div>
    );
  }
  if (tool.value === "keep-out")
    return <p class="prompt floating">Drag a rectangle round a clamp, a flaw or an old cut.</p>;
  if (!parts.length) {
    return (
      <div class="card welcome floating">
        <h2>Drop your drawings here</h2>
        <p class="hint">DXF, DWG, SVG, PDF, AI, STEP or DSTV, a cut list or a ZIP. They stay on this computer.</p>
        <Button kind="primary" onClick={() => chooseFiles("add-parts")}>
          Choose files
        </Button>
        <Samples />
      </div>
    );
  }
  if (tool.value === "fill") {
    return (
      <div class="prompt floating row">
        Drag a rectangle to fill with
        <Select
          bare
          label="Part to fill with"
          value={String(fillPart.value)}
          options={parts.map(({ name }, index) => [String(index), name])}
          onChange={(value) => chooseFillPart(Number(value))}
        />
        <Button onClick={() => fillSheet(fillPart.value)}>Fill the whole sheet</Button>
      </div>
    );
  }
  if (sheet.value.placements.length) return null;
  return (
    <p class="prompt floating">
      {sheets.length
        ? "Drag parts here from the list."
        : "Set the quantities and press Nest, or drag parts onto the sheet."}
    </p>
  );
}
