import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { fitSheet } from "../canvas/camera.ts";
import { boxOf, hueOf, rectangle } from "../canvas/SheetDrawing.tsx";
import { Icon } from "../controls/Icon.tsx";
import { dropTarget } from "../editing/actions.ts";
import { percent } from "../state/format.ts";
import { mode, nesting, shapeOf, sheetIndex, showSheet, view } from "../state/job.ts";
import type { Sheet } from "../state/view.ts";

const [WIDTH_PX, HEIGHT_PX] = [96, 48];
const SHARPNESS = 2;
const REDRAW_AFTER_MS = 150;

function choose(index: number): void {
  showSheet(index);
  fitSheet();
}

/** Most mice have no sideways wheel. */
function scrollAlong({ currentTarget, deltaY }: WheelEvent): void {
  (currentTarget as HTMLElement).scrollBy({ left: deltaY });
}

/** A picture of each sheet. Parts can be dropped on them. */
export function SheetStrip() {
  const { sheets, levels, stock, parts } = view.value;
  const strip = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    strip.current?.querySelector("[aria-pressed=true]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [sheetIndex.value]);
  const common = (index: number) => ({
    class: dropTarget.value === index ? "thumb target" : "thumb",
    "data-drop": index,
    "aria-pressed": sheetIndex.value === index,
    onClick: () => choose(index),
  });
  return (
    <nav ref={strip} class="sheets" aria-label="Sheets" onWheel={scrollAlong}>
      {sheets.map((sheet, index) => {
        const found = Object.values(levels[index] ?? {});
        const level = found.includes("error") ? "error" : found[0];
        const repeat = sheet.repeat > 1 ? `, cut ${sheet.repeat} times` : "";
        const label = `Sheet ${index + 1}, ${percent(sheet.utilisation)} used${repeat}`;
        return (
          <button key={index} type="button" title={`${label}\n${sheet.material}`.trim()} {...common(index)}>
            <SheetPicture sheet={sheet} />
            <span class="unseen">{label}</span>
            <span class="row" aria-hidden="true">
              <b>{index + 1}</b>
              {sheet.repeat > 1 && <span class="repeat">×{sheet.repeat}</span>}
              <span class={`spacer ${level ?? ""}`}>{level && <Icon name={level} />}</span>
              {percent(sheet.utilisation)}
            </span>
          </button>
        );
      })}
      {stock.length > 0 && parts.length > 0 && sheets.length > 0 && mode.value === "layout" && (
        <button
          type="button"
          aria-label="New sheet"
          title="New sheet"
          disabled={nesting.value}
          {...common(sheets.length)}
        >
          <Icon name="plus" />
        </button>
      )}
    </nav>
  );
}

/** A bitmap, since a hundred sheets of SVG would weigh the page down. */
function SheetPicture({ sheet }: { sheet: Sheet }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const outline = view.value.stock[sheet.stock]?.outline || rectangle(boxOf(sheet));
  const latest = useRef({ sheet, outline });
  latest.current = { sheet, outline };
  const isDue = useRef(false);
  // It waits, so that an edit shows on the canvas first, and a nest's many layouts are not all drawn twice.
  useEffect(() => {
    if (isDue.current) return;
    isDue.current = true;
    setTimeout(() => {
      isDue.current = false;
      const pen = canvas.current?.getContext("2d");
      if (pen) drawSheet(pen, latest.current.sheet, latest.current.outline);
    }, REDRAW_AFTER_MS);
  }, [sheet, outline]);
  return <canvas ref={canvas} width={SHARPNESS * WIDTH_PX} height={SHARPNESS * HEIGHT_PX} />;
}

function drawSheet(pen: CanvasRenderingContext2D, sheet: Sheet, outline: string): void {
  const { width, height } = pen.canvas;
  const scale = Math.min(width / sheet.width, height / sheet.height);
  const base = new DOMMatrix([
    scale,
    0,
    0,
    -scale,
    (width - scale * sheet.width) / 2,
    (height + scale * sheet.height) / 2,
  ]);
  const bodies = new Map<number, Path2D>();
  pen.reset();
  pen.setTransform(base);
  pen.fillStyle = "#8b97a838";
  pen.fill(new Path2D(outline));
  for (const { part, x, y, rotation, mirrored } of sheet.placements) {
    const body = bodies.get(part) ?? new Path2D(shapeOf(part).body);
    bodies.set(part, body);
    pen.setTransform(
      base
        .translate(x, y)
        .rotateSelf(rotation)
        .scaleSelf(mirrored ? -1 : 1, 1),
    );
    pen.fillStyle = `hsl(${hueOf(part)} 36% 56%)`;
    pen.fill(body, "evenodd");
  }
}
