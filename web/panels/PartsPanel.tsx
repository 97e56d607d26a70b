import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, FileButton, IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { dropTarget } from "../editing/actions.ts";
import { ImportTools } from "../import/index.tsx";
import { counted } from "../state/format.ts";
import { view } from "../state/job.ts";
import type { Part } from "../state/view.ts";
import { takeFiles } from "./files.tsx";
import { AllPartsDialog } from "./PartDialog.tsx";
import { PartRow } from "./PartRow.tsx";

/** A longer list gets a search field, and is drawn a stretch at a time. */
const ROWS_AT_A_TIME = 60;
const SEARCH_FROM = 12;

export function PartsPanel() {
  const { parts } = view.value;
  const [search, setSearch] = useState("");
  const [most, setMost] = useState(ROWS_AT_A_TIME);
  const list = useRef<HTMLUListElement>(null);
  useShowingAddedPart(list, parts);
  const searchable = parts.length >= SEARCH_FROM;
  const wanted = searchable ? search.trim().toLowerCase() : "";
  const found = [...parts.entries()].filter(([, part]) => part.name.toLowerCase().includes(wanted));
  const total = parts.reduce((sum, part) => sum + part.quantity, 0);
  return (
    <div class="parts" data-drop="tray">
      <div class="section">
        <div class="section-head">
          <h2>Parts</h2>
          <span class="hint spacer">{parts.length > 0 && `${total.toLocaleString("en")} to cut`}</span>
          {parts.length > 0 && (
            <IconButton icon="sliders" label="Change all parts" onClick={() => openDialog(<AllPartsDialog />)} />
          )}
        </div>
        <div class="row add-parts">
          <FileButton id="add-parts" icon="plus" label="Add parts" multiple onFiles={takeFiles} />
          <ImportTools />
        </div>
        {searchable && (
          <input
            type="search"
            aria-label="Find a part"
            placeholder="Find a part"
            value={search}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
        )}
      </div>
      {!parts.length && (
        <p class="hint none">No parts yet. DXF and SVG drawings, and CSV or Excel cut lists, go here.</p>
      )}
      {wanted && !found.length && <p class="hint none">No part has that in its name.</p>}
      <ul ref={list} class="scrolling">
        {found.slice(0, most).map(([index, part]) => (
          <PartRow key={index} index={index} part={part} />
        ))}
        {found.length > most && (
          <li class="none">
            <Button onClick={() => setMost(most + ROWS_AT_A_TIME)}>Show more of {counted(found.length, "part")}</Button>
          </li>
        )}
      </ul>
      {dropTarget.value === "tray" && <div class="drop-hint">Drop to take off the sheet</div>}
    </div>
  );
}

/** Parts that are added to a long list would otherwise arrive out of sight. */
function useShowingAddedPart(list: RefObject<HTMLUListElement | null>, parts: Part[]): void {
  const known = useRef(parts);
  useLayoutEffect(() => {
    const before = known.current;
    known.current = parts;
    if (parts.length <= before.length || before.some(({ shape }, k) => shape !== parts[k]?.shape)) return;
    (list.current?.children[before.length] ?? list.current?.lastElementChild)?.scrollIntoView({ block: "nearest" });
  }, [parts]);
}
