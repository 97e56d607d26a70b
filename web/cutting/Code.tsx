/** The pane of G-code beside the toolpath. */

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Program } from "./program.ts";
import { cursor, seekLine } from "./simulator.ts";

const LINE_PX = 19;
/** Only this many lines are in the document, which is enough for the tallest screen. */
const LINES_DRAWN = 120;
const PAGE_LINES = 20;

/** The program's text. The chosen line and the simulator's head follow one another. */
export function Code({ program }: { program: Program }) {
  const lines = useMemo(() => new TextDecoder().decode(program.text).trimEnd().split(/\r?\n/), [program]);
  const faulty = useMemo(() => new Set(program.remarks.map(({ line }) => line)), [program]);
  const list = useRef<HTMLDivElement>(null);
  const [first, setFirst] = useState(0);
  const chosen = cursor.value?.line ?? -1;
  const scrolled = () => setFirst(Math.floor((list.current?.scrollTop ?? 0) / LINE_PX));

  useLayoutEffect(() => {
    const frame = list.current;
    if (!frame || chosen < 0) return;
    const above = chosen * LINE_PX - frame.scrollTop;
    if (above < 0 || above > frame.clientHeight - LINE_PX) frame.scrollTop = chosen * LINE_PX - frame.clientHeight / 2;
    scrolled();
  }, [chosen]);

  const step = (event: KeyboardEvent) => {
    const steps = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_LINES,
      PageUp: -PAGE_LINES,
      End: lines.length,
      Home: -lines.length,
    };
    const by = steps[event.key as keyof typeof steps];
    if (!by) return;
    event.preventDefault();
    event.stopPropagation();
    seekLine(Math.min(lines.length - 1, Math.max(0, chosen + by)));
  };
  const pick = (event: MouseEvent) => {
    const line = (event.target as HTMLElement).closest<HTMLElement>("[data-line]")?.dataset.line;
    if (line) seekLine(Number(line) - 1);
  };

  return (
    <div
      ref={list}
      class="code"
      role="listbox"
      aria-label="G-code lines"
      aria-activedescendant={chosen >= first && chosen < first + LINES_DRAWN ? `code-line-${chosen}` : undefined}
      tabIndex={0}
      style={{ "--digits": String(lines.length).length, "--line-height": `${LINE_PX}px` }}
      onScroll={scrolled}
      onKeyDown={step}
      onClick={pick}
    >
      <div style={{ height: `${lines.length * LINE_PX}px`, paddingTop: `${first * LINE_PX}px` }}>
        {lines.slice(first, first + LINES_DRAWN).map((text, offset) => {
          const line = first + offset;
          return (
            <div
              key={line}
              id={`code-line-${line}`}
              role="option"
              tabIndex={-1}
              aria-selected={line === chosen}
              class={faulty.has(line) ? "faulty" : /^[(;]/.test(text) ? "comment" : undefined}
              data-line={line + 1}
            >
              {text}
            </div>
          );
        })}
      </div>
    </div>
  );
}
