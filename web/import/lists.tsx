import { viewBoxOf } from "../canvas/PartPicture.tsx";
import { Icon } from "../controls/Icon.tsx";
import { counted, formatSize } from "../state/format.ts";
import type { Shape } from "../state/view.ts";
import type { Parts } from "./types.ts";

export function ShapePicture({ shape, label }: { shape: Shape; label?: string }) {
  return (
    <svg class="import-shape" viewBox={viewBoxOf(shape.box)} role="img" aria-label={label} aria-hidden={!label}>
      <g transform="scale(1 -1)">
        <path class="import-body" d={shape.body} />
        <path class="import-mark" d={shape.marks} />
        <path class="import-slit" d={shape.slits} />
      </g>
    </svg>
  );
}

export function sizeOf({ box: [left, bottom, right, top] }: Pick<Shape, "box">): string {
  return formatSize(right - left, top - bottom);
}

export function PartsList({ parts }: { parts: Parts }) {
  const more = parts.kinds - parts.rows.length;
  return (
    <section aria-label="Parts found" class="stack import-block">
      <h3>
        {counted(parts.total, "part")}
        {parts.kinds !== parts.total && <span class="hint"> of {counted(parts.kinds, "kind")}</span>}
      </h3>
      <ul class="import-parts">
        {parts.rows.map(({ name, quantity, material, holes, grain, shape }, index) => (
          <li key={index}>
            <ShapePicture shape={shape} />
            <div>
              <div class="clipped" title={name}>
                {name}
              </div>
              <div class="hint">
                {[sizeOf(shape), holes && counted(holes, "hole"), material, grain && "grain"]
                  .filter(Boolean)
                  .join(" · ")}
              </div>
            </div>
            <span>× {quantity.toLocaleString("en")}</span>
          </li>
        ))}
      </ul>
      {more > 0 && <p class="hint">and {counted(more, "more kind")}</p>}
    </section>
  );
}

export function Warnings({ warnings }: { warnings: string[] }) {
  if (!warnings.length) return null;
  return (
    <ul class="import-warnings" aria-label="Warnings">
      {warnings.map((warning) => (
        <li key={warning}>
          <Icon name="warning" />
          <span>{warning}</span>
        </li>
      ))}
    </ul>
  );
}
