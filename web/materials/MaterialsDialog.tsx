/** The dialog in which each of the job's materials is changed or priced in one place. */

import { useEffect, useRef, useState } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { Dialog, Done, openDialog } from "../controls/Dialog.tsx";
import { Field, LengthField } from "../controls/fields.tsx";
import type { MaterialRow } from "../generated/messages.ts";
import { counted, formatMaterial } from "../state/format.ts";
import { ask, revision, send, view } from "../state/job.ts";
import { AssignDialog } from "./AssignDialog.tsx";

/** A link that opens the dialog. */
export function MaterialsLink() {
  return (
    <Button kind="link" onClick={() => openDialog(<MaterialsDialog />)}>
      Materials and prices
    </Button>
  );
}

/** Lists the job's materials, each with its name, thickness and price. */
export function MaterialsDialog() {
  const [rows, setRows] = useState<MaterialRow[]>();
  useEffect(() => {
    send("materials.listed").then((reply) => setRows(reply?.rows));
  }, [revision.value]);
  const actions = (
    <>
      <Button disabled={!view.value.parts.length} onClick={() => openDialog(<AssignDialog />)}>
        Give parts a material
      </Button>
      <span class="spacer" />
      <Done />
    </>
  );
  return (
    <Dialog title="Materials" actions={actions}>
      <p class="hint">
        {rows?.length === 0
          ? "No part or stock states a material yet."
          : "A change here is made to every part and all stock of that material. Stock with no cost of its own takes the price: 25/m2, 2.30/ft2, 1.20/kg or 0.55/lb."}
      </p>
      {rows?.map((row, index) => (
        <Row key={index} row={row} />
      ))}
    </Dialog>
  );
}

function Row({ row }: { row: MaterialRow }) {
  const material = { material: row.material, thickness: row.thickness, thickness_text: row.thickness_text };
  const edit = (field: "material" | "thickness") => (text: string) => ask("materials.edit", { material, field, text });
  // A price by weight is refused until it has a density, so it waits here while that is typed.
  const refusedPrice = useRef("");
  const [wantsDensity, setWantsDensity] = useState(false);
  const density = String(row.density ?? "");
  const setPrice = async (price: string, typedDensity: string) => {
    refusedPrice.current = price;
    await ask("materials.set_price", { material, price, density: typedDensity }).catch((error: Error) => {
      if (error.message.includes("density")) setWantsDensity(true);
      throw error;
    });
    refusedPrice.current = "";
  };
  return (
    <fieldset class="material-row" aria-label={formatMaterial(row)}>
      <div class="columns">
        <Field label="Material" help="Its name." placeholder="Any" value={row.material} onCommit={edit("material")} />
        {row.thickness_text.endsWith(" ga") ? (
          <Field label="Thickness" help="Or a gauge." value={row.thickness_text} onCommit={edit("thickness")} />
        ) : (
          <LengthField
            label="Thickness"
            help="Or a gauge."
            placeholder="Any"
            value={row.thickness}
            onCommit={edit("thickness")}
          />
        )}
        <Field
          label="Price"
          help="Such as 1.20/kg."
          placeholder={row.general_price || "Optional"}
          value={row.price}
          onCommit={(price) => setPrice(price, density)}
        />
      </div>
      {(wantsDensity || density) && (
        <Field
          label="Density, g/cm³"
          help="Turns a price by weight into the cost of a sheet."
          inputMode="decimal"
          placeholder="The usual one of a metal or plastic"
          value={density}
          onCommit={(text) => setPrice(refusedPrice.current || row.price, text)}
        />
      )}
      <p class="hint">
        {counted(row.parts, "kind")} of part{row.stock > 0 && `, ${counted(row.stock, "size")} of stock`}{" "}
        {!wantsDensity && !density && /kg|lb/.test(row.price) && (
          <Button kind="link" onClick={() => setWantsDensity(true)}>
            Change the density
          </Button>
        )}
      </p>
    </fieldset>
  );
}
