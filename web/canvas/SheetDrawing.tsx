import { Component } from "preact";
import { shapeOf, view } from "../state/job.ts";
import type { Box, Level, Placement, Shape, Sheet, Stock } from "../state/view.ts";

/** No reds or ambers: those mean findings. */
const HUES = [212, 165, 252, 190, 105, 228, 145, 275, 200, 80];
const HATCHES_ACROSS = 90;

export function hueOf(part: number): number {
  return HUES[part % HUES.length] as number;
}

export function poseOf({ x, y, rotation, mirrored }: Pick<Placement, "x" | "y" | "rotation" | "mirrored">): string {
  return `translate(${x} ${y}) rotate(${rotation})${mirrored ? " scale(-1 1)" : ""}`;
}

export function boxOf(sheet: Sheet): Box {
  return [0, 0, sheet.width, sheet.height];
}

export function rectangle([left, bottom, right, top]: Box): string {
  return `M${left} ${bottom}H${right}V${top}H${left}Z`;
}

/** The stock, its margin and its keep-out zones. */
function StockDrawing({ stock, width }: { stock: Stock; width: number }) {
  const [left, bottom, right, top] = stock.margins;
  const hatch = Math.max(width, stock.height) / HATCHES_ACROSS;
  return (
    <g>
      <pattern id="hatch" width={hatch} height={hatch} patternUnits="userSpaceOnUse" patternTransform="rotate(-45)">
        <rect class="hatch" width={hatch / 4} height={hatch} />
      </pattern>
      <path class="stock" d={stock.outline || rectangle([0, 0, width, stock.height])} />
      <path class="margin" d={stock.usable || rectangle([left, bottom, width - right, stock.height - top])} />
      {stock.keep_outs.map((zone) => (
        <path key={zone.path} class="keep-out" fill="url(#hatch)" d={zone.path} />
      ))}
    </g>
  );
}

/** One part's paths, in its own coordinates. A function, not a component: a sheet may hold thousands. */
export function partPaths({ body, marks, slits }: Shape) {
  return [
    <path key="body" class="body" d={body} />,
    marks && <path key="marks" class="marks" d={marks} />,
    slits && <path key="slits" class="slits" d={slits} />,
  ];
}

interface PlacedProps {
  placement: Placement;
  shape: Shape;
  index: number;
  look: string;
}

/** Drawn again only when it changes, so that an edit costs no more on a crowded sheet. */
class PlacedPart extends Component<PlacedProps> {
  override shouldComponentUpdate({ placement, shape, look }: PlacedProps) {
    return placement !== this.props.placement || shape !== this.props.shape || look !== this.props.look;
  }

  render({ placement, shape, index, look }: PlacedProps) {
    return (
      <g
        class={`part ${look}`}
        style={{ "--hue": hueOf(placement.part) }}
        transform={poseOf(placement)}
        data-part={placement.part}
        data-placement={index}
      >
        {partPaths(shape)}
      </g>
    );
  }
}

interface Props {
  sheet: Sheet;
  /** Draws the parts faintly, as the ground for a toolpath. */
  dimmed?: boolean;
  levels?: Record<number, Level>;
  /** Placements that are being dragged, and leave only a trace. */
  lifted?: ReadonlySet<number>;
}

/** A sheet with its parts. Each has `data-part` (its place in the parts list) and `data-placement`. */
export function SheetDrawing({ sheet, dimmed, levels, lifted }: Props) {
  const stock = view.value.stock[sheet.stock];
  return (
    <g class={dimmed ? "dimmed" : undefined}>
      {stock && <StockDrawing stock={stock} width={sheet.width} />}
      {sheet.placements.map((placement, index) => (
        <PlacedPart
          key={index}
          placement={placement}
          shape={shapeOf(placement.part)}
          index={index}
          look={lifted?.has(index) ? "trace" : (levels?.[index] ?? "")}
        />
      ))}
      <path class="saw-cuts" d={sheet.saw_cuts.map(([start, end]) => `M${start}L${end}`).join("")} />
    </g>
  );
}
