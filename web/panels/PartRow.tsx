/** One row of the parts list. */

import { keepFromFlinging } from "../canvas/gesture.ts";
import { PartPicture } from "../canvas/PartPicture.tsx";
import { Button, IconButton } from "../controls/Button.tsx";
import { closeDialog, openDialog } from "../controls/Dialog.tsx";
import { Field } from "../controls/fields.tsx";
import { Menu } from "../controls/Menu.tsx";
import { chooseFillPart, fillSheet, placePart, selectCopies } from "../editing/actions.ts";
import { dragFromPartsList } from "../editing/partsListDrag.tsx";
import type { PartView } from "../generated/messages.ts";
import { PartDoubts } from "../import/Doubts.tsx";
import { FromName } from "../import/FromName.tsx";
import { PartSource } from "../import/index.tsx";
import { RememberedRoles } from "../import/RememberedRoles.tsx";
import { PartQuestion } from "../materials/index.tsx";
import { formatMaterial, formatSize } from "../state/format.ts";
import { ask, nesting, send, shapeOf } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { PartDialog } from "./PartDialog.tsx";
import { rotationsInWords } from "./Rotations.tsx";
import { addStock } from "./StockPanel.tsx";

const LetteringDialog = lazy("LetteringDialog");
const PairsDialog = lazy("PairsDialog");

/** Parts from one drawing differ only in how their names end, so a long name loses its middle. A number stays whole. */
const NAME_END = /^(.{12,}?)(\d{0,6}(?<=\d)\d.{3}|.{4})$/su;

/** A part's picture, name, size, quantity and menu, and why it cannot be placed if so. */
export function PartRow({ index, part }: { index: number; part: PartView }) {
  const [left, bottom, right, top] = shapeOf(index).box;
  const [bandX, bandY] = part.band_allowance;
  const add = (more: number) => send("parts.add_to_quantity", { part: index, more });
  const [, start = part.name, end] = NAME_END.exec(part.name) ?? [];
  const rules = [formatMaterial(part), rotationsInWords(part.rotations), part.priority && `priority ${part.priority}`];
  return (
    <li class="part-row">
      <div
        class="grip"
        title="Drag onto the sheet"
        onPointerDown={(event) => dragFromPartsList(event, index)}
        onTouchMove={keepFromFlinging}
      >
        <PartPicture part={index} />
      </div>
      <div class="part-text">
        <div class="part-name" title={part.name}>
          <span class="clipped">{start}</span>
          {end}
        </div>
        <div class="hint clipped">{formatSize(right - left, top - bottom)}</div>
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
            title="Quantity. 0 leaves the part out."
            inputMode="numeric"
            value={String(part.quantity)}
            onCommit={(text) => ask("parts.edit", { parts: [index], field: "quantity", text })}
          />
          <IconButton icon="plus" label={`One more ${part.name}`} onClick={() => add(1)} />
        </div>
        <PlacedTag part={part} />
      </div>
      {rules.some(Boolean) && <p class="hint part-note">{rules.filter(Boolean).join(", ")}</p>}
      {part.banded_edges.length > 0 && (
        <p class="hint part-note">
          Banded {part.banded_edges.length === 4 ? "all round" : part.banded_edges.join(", ")}
          {bandX + bandY > 0 && `: finished ${formatSize(right - left + bandX, top - bottom + bandY)}`}
        </p>
      )}
      <PartDoubts part={index} />
      <RememberedRoles part={index} />
      <FromName part={index} />
      <PartQuestion part={index} />
      {part.unplaced_reason && (
        <p class="problem part-note">
          {part.unplaced_reason}{" "}
          <Button kind="link" onClick={() => addStock({ for_part: index })}>
            {part.has_stock ? "Add larger stock" : "Add that stock"}
          </Button>
        </p>
      )}
    </li>
  );
}

function PlacedTag({ part: { placed, quantity, is_filler } }: { part: PartView }) {
  if (is_filler) return <span class="tag">{placed ? `${placed} as filler` : "Filler"}</span>;
  if (!quantity && !placed) return <span class="tag">Left out</span>;
  if (placed === quantity) return <span class="tag good">All placed</span>;
  if (placed > quantity) return <span class="tag warning">{placed - quantity} too many</span>;
  return <span class="tag">{quantity - placed} to place</span>;
}

function PartMenu({ index, part }: { index: number; part: PartView }) {
  const busy = nesting.value;
  return (
    <Menu icon="more" label={`More for ${part.name}`}>
      <Button icon="sliders" onClick={() => openDialog(<PartDialog index={index} />)}>
        Grain, priority and material
      </Button>
      <Button icon="letter" onClick={() => openDialog(<LetteringDialog part={index} onClose={closeDialog} />)}>
        Engrave or cut text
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
      <Button icon="grid" onClick={() => send("parts.fill_spare_room", { parts: [index], fills: !part.is_filler })}>
        {part.is_filler ? "Stop filling spare room" : "Fill spare room at each nest"}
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
