/** Draws a program's moves in batches, so that playing or an edit draws again only the batches that it changes. */

import type { ComponentChildren } from "preact";
import type { PassageView } from "../generated/messages.ts";
import { type Program, pathsOf, STROKES, startOf } from "./program.ts";

const MOVES_PER_BATCH = 250;

/** The drawing of the moves from `first` up to `end`. Its `key` is the same as before an edit that left it alone. */
export interface Batch {
  key: string;
  first: number;
  end: number;
  drawing: ComponentChildren;
}

/** The batches of each passage, and the point from which its first move was drawn. */
const drawn = new WeakMap<PassageView, { from: string; drawings: ComponentChildren[] }>();

/** Returns the paths of the moves from `first` up to `end`. */
export function strokes(program: Program, first: number, end: number): ComponentChildren {
  const paths = pathsOf(program, first, end);
  const swept = (paths.cut ?? "") + (paths.lead ?? "");
  return [
    swept && <path key="kerf" class="kerf" d={swept} />,
    ...program.inks.map(
      ([colour, , width, drills], ink) =>
        paths[ink] && (
          <g
            key={ink}
            class={drills ? "drilled" : undefined}
            style={{ "--cut": colour, "--ink": colour, "--kerf": width }}
          >
            <path class="kerf" d={paths[ink]} />
            <path d={paths[ink]} />
          </g>
        ),
    ),
    ...STROKES.map((stroke) => paths[stroke] && <path key={stroke} class={stroke} d={paths[stroke]} />),
  ];
}

/** Returns the batches of a program, in order. None holds moves of two passages. */
export function batchesOf(program: Program): Batch[] {
  return program.passages.flatMap(({ view, first, end }) => {
    const spans = Array.from({ length: Math.ceil((end - first) / MOVES_PER_BATCH) }, (_, k) => {
      const from = first + k * MOVES_PER_BATCH;
      return { key: `${view.id} ${k}`, first: from, end: Math.min(end, from + MOVES_PER_BATCH) };
    });
    const from = `${startOf(program, first)}`;
    if (drawn.get(view)?.from !== from)
      drawn.set(view, { from, drawings: spans.map((span) => strokes(program, span.first, span.end)) });
    return spans.map((span, k) => ({ ...span, drawing: drawn.get(view)?.drawings[k] }));
  });
}
