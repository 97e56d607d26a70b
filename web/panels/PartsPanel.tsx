/** The panel on the left, where parts are added and listed. */

import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, FileButton, IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { useOneTabStop } from "../controls/roving.ts";
import { dropTarget } from "../editing/actions.ts";
import type { PartView } from "../generated/messages.ts";
import { ImportTools, OrderNote } from "../import/index.tsx";
import { SharedQuestions } from "../materials/index.tsx";
import { counted } from "../state/format.ts";
import { view } from "../state/job.ts";
import { takeFiles } from "./files.tsx";
import { pointOut, wantedPart } from "./leading.tsx";
import { AllPartsDialog } from "./PartDialog.tsx";
import { PartRow } from "./PartRow.tsx";

/** A long list is drawn this many rows at a time, so that it does not slow every edit. */
const ROWS_AT_A_TIME = 60;
/** A list this long no longer fits the screen, and gets a search field. */
const MIN_PARTS_FOR_SEARCH = 12;

/** The parts list. A placed part that is dropped on it comes off the sheet. */
export function PartsPanel() {
  const { parts } = view.value;
  const [search, setSearch] = useState("");
  const [rowsShown, setRowsShown] = useState(ROWS_AT_A_TIME);
  const list = useOneTabStop<HTMLUListElement>("input");
  useScrollToAddedPart(list, parts);
  useLayoutEffect(() => {
    const index = wantedPart.value?.index;
    if (index === undefined) return;
    setSearch("");
    setRowsShown(Math.max(rowsShown, index + 1));
    // The row is there once the list has been drawn again.
    setTimeout(() => {
      const row = list.current?.children[index];
      pointOut(row?.querySelector(".part-note button") ?? row?.querySelector("input"));
    });
  }, [wantedPart.value]);
  const searchable = parts.length >= MIN_PARTS_FOR_SEARCH;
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
        <OrderNote />
        <SharedQuestions />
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
      {!parts.length && <p class="hint none">No parts yet. Drawings, and CSV or Excel cut lists, go here.</p>}
      {wanted && !found.length && <p class="hint none">No part has that in its name.</p>}
      <ul ref={list} class="scrolling" aria-label="Parts to cut">
        {found.slice(0, rowsShown).map(([index, part]) => (
          <PartRow key={index} index={index} part={part} />
        ))}
        {found.length > rowsShown && (
          <li class="none">
            <Button onClick={() => setRowsShown(rowsShown + ROWS_AT_A_TIME)}>
              Show more of {counted(found.length, "part")}
            </Button>
          </li>
        )}
      </ul>
      {dropTarget.value === "tray" && <div class="drop-hint">Drop to take off the sheet</div>}
    </div>
  );
}

/** Scrolls to the first part that is added, which in a long list would otherwise arrive out of sight. */
function useScrollToAddedPart(list: RefObject<HTMLUListElement | null>, parts: PartView[]): void {
  const known = useRef(parts);
  useLayoutEffect(() => {
    const before = known.current;
    known.current = parts;
    if (parts.length <= before.length || before.some(({ shape }, k) => shape !== parts[k]?.shape)) return;
    (list.current?.children[before.length] ?? list.current?.lastElementChild)?.scrollIntoView({ block: "nearest" });
  }, [parts]);
}
