/** The picture of a drawing in the import view, which pans and zooms by itself. */

import { useRef, useState } from "preact/hooks";
import { IconButton } from "../controls/Button.tsx";
import type { DrawingView, PenView, Point, Role } from "../generated/messages.ts";
import { counted } from "../state/format.ts";
import { sizeOf } from "./lists.tsx";
import { MAX_PENS_SHOWN, nameOf, type PenChoices } from "./Pens.tsx";

/** The whole view is this many times the drawing's size, which leaves a border around it. */
const PADDED_SIZE = 1.12;
const ZOOM_STEP = 2;
/** This is near enough to see a small gap in a drawing of a whole sheet. */
const MAX_ZOOM = 2000;
const ZOOM_PER_WHEEL_PX = 0.002;
/** A press that moves farther than this is a drag, and not a click. */
const MAX_CLICK_TRAVEL_PX = 4;
/** A line can be clicked across this width. */
const TARGET_WIDTH_PX = 12;
/** The view of one part among others is this many times the part's size, so that what was left out beside it shows. */
const PART_SURROUNDINGS = 1.5;
const OUTCOMES = { cut: "Cut", mark: "Marked", ignore: "Left out" };
/** A click gives a line the next role, so three clicks bring it back. */
const NEXT_ROLE = { ignore: "cut", cut: "mark", mark: "ignore" } as const;

/** Returns what became of a pen's lines and why, and what a click on them does. */
function describe(pen: PenView, isPickable: boolean): string {
  const what = pen.reason || `${counted(pen.lines, "line")} of ${nameOf(pen)}`;
  const which = pen.lines === 1 ? "it" : isPickable ? "that line alone" : `all ${pen.lines}`;
  return `${OUTCOMES[pen.role]}: ${what}. Click in the picture to ${NEXT_ROLE[pen.role]} ${which}.`;
}

/** One line of a pen, by a point within `reach` of it, and the role to give it. */
export interface PickedLine {
  pen: string;
  at: Point;
  reach: number;
  role: Role;
}

interface DrawingPictureProps extends PenChoices {
  drawing: DrawingView;
  /** Gives a role to one line. Without this, a click always changes the whole pen. */
  onPick?: (line: PickedLine) => void;
}

/** Returns the camera that shows the whole drawing, and the one that shows the part in question. */
function cameras({ box, focus }: DrawingView) {
  const at = ([left, bottom, right, top]: typeof box, zoom: number) => ({
    x: (left + right) / 2,
    y: -(bottom + top) / 2,
    zoom,
  });
  const whole = at(box, 1);
  if (!focus?.outline) return { whole, first: whole };
  const [left, bottom, right, top] = focus.box;
  const zoom = Math.min((box[2] - box[0]) / (right - left), (box[3] - box[1]) / (top - bottom)) / PART_SURROUNDINGS;
  return { whole, first: zoom > 1 ? at(focus.box, Math.min(zoom, MAX_ZOOM)) : whole };
}

/** Markers that keep their size on screen: strokes of no length, with round caps. */
function Markers({ points, kind }: { points: Point[]; kind: string }) {
  return points.length ? (
    <path class={`import-dots ${kind}`} d={points.map(([x, y]) => `M${x} ${y}h0`).join("")} />
  ) : null;
}

/** The file as it was drawn, with what became of each line. A click on a line changes its role. */
export function DrawingPicture({ drawing, highlighted, onPoint, onChoose, onPick }: DrawingPictureProps) {
  const [left, bottom, right, top] = drawing.box;
  const { whole, first } = cameras(drawing);
  const [{ x, y, zoom }, setCamera] = useState(first);
  const press = useRef<{ pen?: PenView; x: number; y: number } | null>(null);
  const picture = useRef<SVGSVGElement>(null);
  const shownLength = (side: number) => (PADDED_SIZE * Math.max(side, 1)) / zoom;
  const [width, height] = [shownLength(right - left), shownLength(top - bottom)];

  const zoomBy = (factor: number, about = { x, y }) => {
    const next = Math.min(MAX_ZOOM, Math.max(1, zoom * factor));
    const share = zoom / next;
    setCamera(
      next === 1 ? whole : { x: about.x + (x - about.x) * share, y: about.y + (y - about.y) * share, zoom: next },
    );
  };
  const toDrawing = () => picture.current?.getScreenCTM()?.inverse() ?? new DOMMatrix();
  const wheel = (event: WheelEvent) => {
    event.preventDefault();
    const about = new DOMPoint(event.clientX, event.clientY).matrixTransform(toDrawing());
    zoomBy(Math.exp(-ZOOM_PER_WHEEL_PX * event.deltaY), about);
  };
  const drag = ({ buttons, movementX, movementY }: PointerEvent) => {
    const mmPerPixel = toDrawing().a;
    if (buttons) setCamera((now) => ({ ...now, x: now.x - mmPerPixel * movementX, y: now.y - mmPerPixel * movementY }));
  };

  const penUnder = ({ target }: PointerEvent) =>
    drawing.pens.find(({ key }) => target instanceof SVGElement && key === target.dataset.pen);
  // Lines that share only a layer or colour change one at a time. Those that share a reason change together.
  const isPickable = (pen: PenView) => !!onPick && !pen.reason && pen.lines > 1;
  const down = (event: PointerEvent) => {
    press.current = { pen: event.button ? undefined : penUnder(event), x: event.clientX, y: event.clientY };
    picture.current?.setPointerCapture(event.pointerId);
  };
  const up = ({ clientX, clientY }: PointerEvent) => {
    const { pen, x = 0, y = 0 } = press.current ?? {};
    press.current = null;
    if (!pen || Math.hypot(clientX - x, clientY - y) > MAX_CLICK_TRAVEL_PX) return;
    const role = NEXT_ROLE[pen.role];
    if (!isPickable(pen)) return onChoose(pen, role);
    const at = new DOMPoint(x, y).matrixTransform(toDrawing());
    onPick?.({ pen: pen.key, at: [at.x, -at.y], reach: TARGET_WIDTH_PX * toDrawing().a, role });
  };

  const lit = drawing.pens.find(({ key }) => key === highlighted);
  // Lines that are left out lie lowest, so that a click on an edge which they share means the part.
  const clickable = drawing.pens
    .slice(0, MAX_PENS_SHOWN)
    .sort((a, b) => Number(b.role === "ignore") - Number(a.role === "ignore") || b.lines - a.lines);
  const ignored = drawing.pens.filter(({ role }) => role === "ignore");
  const fills = drawing.pens.filter(({ use }) => use === "fill");
  const legend = [
    ["body", "Part", drawing.bodies],
    ["mark", "Mark", drawing.marks],
    ["fill", "Fill", fills.length],
    ["slit", "Open cut", drawing.slits],
    ["ignored", "Left out", ignored.length],
    ["open-end", "Open end", drawing.open_ends.length],
    ["gap", "Gap, closed", drawing.gaps.length],
  ] as const;
  return (
    <figure class="import-figure">
      <svg
        ref={picture}
        role="img"
        aria-label="The drawing"
        viewBox={`${x - width / 2} ${y - height / 2} ${width} ${height}`}
        onWheel={wheel}
        onPointerDown={down}
        onPointerUp={up}
        onPointerOver={(event) => press.current || onPoint(penUnder(event)?.key ?? null)}
        onPointerLeave={() => onPoint(null)}
        onPointerMove={drag}
      >
        <g transform="scale(1 -1)">
          {drawing.pens.map(({ key, role, path }) => (
            <path key={key} class={role === "ignore" ? "import-ignored" : "import-drawn"} d={path} />
          ))}
          <path class="import-body" d={drawing.bodies} />
          <path class="import-focus" d={drawing.focus?.outline} />
          {fills.map(({ key, path }) => (
            <path key={key} class="import-fill" d={path} />
          ))}
          <path class="import-mark" d={drawing.marks} />
          <path class="import-slit" d={drawing.slits} />
          <path class="import-left-out" d={drawing.left_out} />
          <path class="import-lit" d={lit?.path ?? ""} />
          <Markers kind="slit-end" points={drawing.slit_ends} />
          <Markers kind="gap" points={drawing.gaps} />
          <Markers kind="open-end" points={drawing.open_ends} />
          {clickable.map(({ key, path }) => (
            <path key={key} class="import-target" stroke-width={TARGET_WIDTH_PX} data-pen={key} d={path} />
          ))}
        </g>
      </svg>
      <div class="import-zoom floating">
        <IconButton icon="plus" label="Zoom into the drawing" onClick={() => zoomBy(ZOOM_STEP)} />
        <IconButton icon="minus" label="Zoom out of the drawing" onClick={() => zoomBy(1 / ZOOM_STEP)} />
        <IconButton icon="fit" label="Show the whole drawing" onClick={() => setCamera(whole)} />
      </div>
      <figcaption class="hint">
        <strong class="spacer">{sizeOf(drawing)}</strong>
        {legend.map(
          ([kind, text, present]) =>
            !!present && (
              <span key={kind} class={`import-key ${kind}`}>
                {text}
              </span>
            ),
        )}
        <span class="import-pointed">
          {lit ? describe(lit, isPickable(lit)) : "Click a line to change what is done with it."}
        </span>
      </figcaption>
    </figure>
  );
}
