import { shapeOf } from "../state/job.ts";
import type { Box } from "../state/view.ts";
import { hueOf, partPaths } from "./SheetDrawing.tsx";

/** For an SVG whose content is flipped, so that y points up. */
export function viewBoxOf([left, bottom, right, top]: Box): string {
  return `${left} ${-top} ${right - left} ${top - bottom}`;
}

/** Fills whatever size CSS gives it. */
export function PartPicture({ part }: { part: number }) {
  return (
    <svg class="picture" viewBox={viewBoxOf(shapeOf(part).box)} aria-hidden="true">
      <g class="part" style={{ "--hue": hueOf(part) }} transform="scale(1 -1)">
        {partPaths(shapeOf(part))}
      </g>
    </svg>
  );
}
