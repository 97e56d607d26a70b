// Where the sheet lies in the viewport: pixel = (x + scale * mm.x, y - scale * mm.y).

import { computed, signal } from "@preact/signals";
import type { Box, Point } from "../state/view.ts";

interface Camera {
  x: number;
  y: number;
  scale: number;
}

const PADDING_PX = { side: 40, top: 28, bottom: 64 };
const MOST_SCALE = 500;
const LEAST_SHARE_OF_FIT = 0.1;

export const viewportSize = signal<Point>([800, 500]);
/** What "fit" shows. */
export const subject = signal<Box>([0, 0, 1000, 500]);
/** Null until the user pans or zooms, so that the whole sheet stays in view as it or the window changes. */
const chosen = signal<Camera | null>(null);

export const camera = computed(() => chosen.value ?? fitting(subject.value));
/** Pixels to a millimetre. */
export const scale = computed(() => camera.value.scale);

function fitting([left, bottom, right, top]: Box): Camera {
  const [width, height] = viewportSize.value;
  const across = Math.max(1, width - 2 * PADDING_PX.side);
  const down = Math.max(1, height - PADDING_PX.top - PADDING_PX.bottom);
  const scale = Math.min(across / (right - left), down / (top - bottom), MOST_SCALE);
  return {
    scale,
    x: width / 2 - (scale * (left + right)) / 2,
    y: PADDING_PX.top + (down + scale * (bottom + top)) / 2,
  };
}

export function fitSheet(): void {
  chosen.value = null;
}

export function zoomTo(box: Box): void {
  chosen.value = fitting(box);
}

export function panBy(dx: number, dy: number): void {
  const { x, y, scale } = camera.value;
  chosen.value = { x: x + dx, y: y + dy, scale };
}

/** Keeps still the pixel `about`, or else the middle. */
export function zoomBy(factor: number, about?: Point): void {
  const { x, y, scale } = camera.value;
  const [px, py] = about ?? [viewportSize.value[0] / 2, viewportSize.value[1] / 2];
  const next = Math.min(MOST_SCALE, Math.max(LEAST_SHARE_OF_FIT * fitting(subject.value).scale, scale * factor));
  chosen.value = { x: px + ((x - px) * next) / scale, y: py + ((y - py) * next) / scale, scale: next };
}

export function toPixels([x, y]: Point): Point {
  return [camera.value.x + scale.value * x, camera.value.y - scale.value * y];
}

export function toSheet([x, y]: Point): Point {
  return [(x - camera.value.x) / scale.value, (camera.value.y - y) / scale.value];
}
