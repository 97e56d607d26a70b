import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { PartPicture } from "../canvas/PartPicture.tsx";
import { Button, FileButton, IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { Field } from "../controls/fields.tsx";
import { Menu } from "../controls/Menu.tsx";
import { chooseFillPart, dropTarget, fillSheet, placePart, selectCopies } from "../editing/actions.ts";
import { PairsDialog } from "../editing/PairsDialog.tsx";
import { dragFromTray } from "../editing/tray.tsx";
import { ImportTools, PartSource } from "../import/index.tsx";
import { counted, formatSize } from "../state/format.ts";
import { ask, nesting, send, shapeOf, view } from "../state/job.ts";
import type { Part } from "../state/view.ts";
import { takeFiles } from "./files.tsx";
import { AllPartsDialog, PartDialog } from "./PartDialog.tsx";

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

function PartRow({ index, part }: { index: number; part: Part }) {
  const [left, bottom, right, top] = shapeOf(index).box;
  const add = (more: number) => send("parts.add_to_quantity", { part: index, more });
  const about = [formatSize(right - left, top - bottom), part.material].filter(Boolean).join(", ");
  return (
    <li class="part-row">
      <div class="grip" title="Drag onto the sheet" onPointerDown={(event) => dragFromTray(event, index)}>
        <PartPicture part={index} />
      </div>
      <div class="part-text">
        <div class="part-name clipped" title={part.name}>
          {part.name}
        </div>
        <div class="hint clipped">{about}</div>
      </div>
      <div class="row part-tools">
        <PartSource part={index} />
        <PartMenu index={index} part={part} />
      </div>
      <div class="row part-count">
        <div class="stepper">
          <IconButton icon="minus" label={`One fewer ${part.name}`} disabled={!part.quantity} onClick={() => add(-1)} />
          <Field
            bare
            label={`Quantity of ${part.name}`}
            title="Quantity. 0 fills whatever room is left."
            inputMode="numeric"
            value={String(part.quantity)}
            onCommit={(value) => ask("parts.edit", { parts: [index], field: "quantity", value })}
          />
          <IconButton icon="plus" label={`One more ${part.name}`} onClick={() => add(1)} />
        </div>
        <Placed part={part} />
      </div>
      {part.trouble && <p class="problem">{part.trouble}</p>}
    </li>
  );
}

function Placed({ part: { placed, quantity } }: { part: Part }) {
  if (!quantity) return <span class="tag">{placed ? `${placed} as filler` : "Filler"}</span>;
  if (placed === quantity) return <span class="tag good">All placed</span>;
  if (placed > quantity) return <span class="tag warning">{placed - quantity} too many</span>;
  return <span class="tag">{quantity - placed} to place</span>;
}

function PartMenu({ index, part }: { index: number; part: Part }) {
  const busy = nesting.value;
  return (
    <Menu icon="more" label={`More for ${part.name}`}>
      <Button icon="sliders" onClick={() => openDialog(<PartDialog index={index} />)}>
        Grain, priority and material
      </Button>
      <hr />
      <Button icon="plus" disabled={busy} onClick={() => placePart(index)}>
        Place one on this sheet
      </Button>
      <Button icon="grid" disabled={busy} onClick={() => fillSheet(index)}>
        Fill this sheet
      </Button>
      <Button icon="fit" disabled={busy} onClick={() => chooseFillPart(index)}>
        Fill a rectangle
      </Button>
      <Button icon="pair" disabled={busy} onClick={() => openDialog(<PairsDialog part={index} />)}>
        Best-fit pairs
      </Button>
      <Button icon="pointer" disabled={busy || !part.placed} onClick={() => selectCopies(index)}>
        Select its copies
      </Button>
      <hr />
      <Button kind="danger" icon="trash" onClick={() => send("parts.remove", { parts: [index] })}>
        Delete part
      </Button>
    </Menu>
  );
}
