/** The layout view: the sheet, with its selection, marks and names laid over it. */

import "./arranging.css";
import { computed } from "@preact/signals";
import { isNearView, scale, toPixels } from "../canvas/camera.ts";
import { boxOf, rectangle, SheetDrawing } from "../canvas/SheetDrawing.tsx";
import { Viewport, World } from "../canvas/Viewport.tsx";
import { machine } from "../cutting/machines.ts";
import type { Box, Point, SheetView } from "../generated/messages.ts";
import { formatSize } from "../state/format.ts";
import { nesting, selection, shapeOf, sheet, sheetIndex, view } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { boxAround, middle, tool } from "./actions.ts";
import { pressOnLayout, rubberBand } from "./gestures.ts";
import { hoverToMeasure } from "./measuring.ts";
import { Readout } from "./Readout.tsx";
import { SelectionBar } from "./SelectionBar.tsx";
import { ArrayPreviewLayer, SelectionLayer, SnapLayer } from "./SelectionLayer.tsx";

const putToolDown = () => (tool.value = "select");
const ArrayBar = lazy("ArrayBar", putToolDown);
const MeasureBar = lazy("MeasureBar", putToolDown);
const MeasureLayer = lazy("MeasureLayer", putToolDown);
const EtchedNames = lazy("EtchedNames", () => {});

const etchesNames = computed(() => Boolean(machine.value?.etches_names) && !nesting.value);

const CURSORS = {
  select: "default",
  array: "default",
  pan: "grab",
  fill: "crosshair",
  "keep-out": "crosshair",
  measure: "crosshair",
};
/** A shorter saw cut would be hidden by its number. */
const MIN_NUMBERED_CUT_PX = 28;
/** A smaller panel has no space for its name. */
const MIN_NAMED_PX = { width: 44, height: 24 };
/** A pinned panel's name is lowered this far, to clear the pin. */
const BELOW_PIN_PX = 13;
/** A name takes no more than this share of its panel's width. */
const MAX_NAME_SHARE = 0.9;
const MARK_RADIUS_PX = { pin: 4, finding: 8 };

/** The shown sheet, on which parts can be selected and dragged unless a nest is running. */
export function LayoutCanvas() {
  const shown = sheet.value;
  if (!shown) return null;
  const isMeasuring = tool.value === "measure" && !nesting.value;
  const layers = (
    <>
      {etchesNames.value ? <EtchedNames sheet={shown} /> : <PanelNames sheet={shown} />}
      <ArrayPreviewLayer />
      <SelectionLayer />
      <SnapLayer />
      {isMeasuring && <MeasureLayer />}
      <RubberBand />
    </>
  );
  return (
    <Viewport
      box={boxWithStrays(shown)}
      label={`The sheet, with ${shown.placements.length} parts on it`}
      onPress={nesting.value ? undefined : pressOnLayout}
      onHover={isMeasuring ? hoverToMeasure : undefined}
      cursor={nesting.value ? "grab" : CURSORS[tool.value]}
      layers={layers}
      overlay={isMeasuring ? <MeasureBar /> : <BarOfSelection />}
    >
      <SheetDrawing sheet={shown} levels={view.value.levels[sheetIndex.value]} />
      <Marks sheet={shown} />
    </Viewport>
  );
}

function BarOfSelection() {
  return tool.value === "array" && selection.value.length ? <ArrayBar /> : <SelectionBar />;
}

/** Returns the sheet's box, grown to hold any part that lies wholly off it and would otherwise be lost from view. */
function boxWithStrays(shown: SheetView): Box {
  const strays = shown.placements.filter(
    ({ box }) => box[2] <= 0 || box[3] <= 0 || box[0] >= shown.width || box[1] >= shown.height,
  );
  return boxAround([{ box: boxOf(shown) }, ...strays]);
}

/** Pins, the step of each saw cut, and the place of each finding. They keep their size at any zoom. */
function Marks({ sheet: shown }: { sheet: SheetView }) {
  const places = view.value.findings.filter(
    (finding) =>
      finding.sheet === sheetIndex.value && ["overlap", "kerf", "spacing", "keep-out"].includes(finding.kind),
  );
  const mark = (kind: string, [x, y]: Point, radius: number) => (
    <circle class={kind} cx={x} cy={y} r={radius / scale.value} />
  );
  return (
    <g class="sheet-marks">
      {shown.placements.map(({ pin }) => pin && mark("pin", pin, MARK_RADIUS_PX.pin))}
      {shown.saw_cuts.map(([start, end, step], order) => (
        <SawCutNumber key={order} start={start} end={end} number={step} />
      ))}
      {places.map(({ level, at }) => mark(level, at, MARK_RADIUS_PX.finding))}
    </g>
  );
}

/** The names of those panels that are large enough on the screen. */
function PanelNames({ sheet: shown }: { sheet: SheetView }) {
  const names = shown.placements.map(({ part, box, pin }, index) => {
    const [width, height] = [(box[2] - box[0]) * scale.value, (box[3] - box[1]) * scale.value];
    if (width < MIN_NAMED_PX.width || height < MIN_NAMED_PX.height || !shapeOf(part).is_panel) return null;
    if (!isNearView(middle(box))) return null;
    const [x, y] = toPixels(middle(box));
    const style = { left: `${x}px`, top: `${pin ? y + BELOW_PIN_PX : y}px`, maxWidth: `${MAX_NAME_SHARE * width}px` };
    const name = view.value.parts[part]?.name ?? "";
    return <span key={index} class={/\d$/.test(name) ? "numbered" : undefined} data-name={name} style={style} />;
  });
  return <div class="layer part-names">{names}</div>;
}

/** The number of a saw cut. One that is too short for it gets it on zooming in. */
function SawCutNumber({ start: [x0, y0], end: [x1, y1], number }: { start: Point; end: Point; number: number }) {
  if (Math.hypot(x1 - x0, y1 - y0) * scale.value < MIN_NUMBERED_CUT_PX) return null;
  const place = `translate(${(x0 + x1) / 2} ${(y0 + y1) / 2}) scale(${1 / scale.value} ${-1 / scale.value})`;
  return <text transform={place}>{number}</text>;
}

function RubberBand() {
  if (!rubberBand.value) return null;
  const [left, bottom, right, top] = rubberBand.value;
  return (
    <>
      <svg class="layer" aria-hidden="true">
        <World>
          <path class="band" d={rectangle(rubberBand.value)} />
        </World>
      </svg>
      {tool.value !== "select" && tool.value !== "array" && (
        <Readout at={middle(rubberBand.value)} text={formatSize(right - left, top - bottom)} />
      )}
    </>
  );
}
