import { Button, FileButton, IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { Menu } from "../controls/Menu.tsx";
import { Section } from "../controls/Section.tsx";
import { counted, formatMaterial } from "../state/format.ts";
import { send, view } from "../state/job.ts";
import type { Stock } from "../state/view.ts";
import { MaterialFields, SizeFields, StockDialog, stockTitle } from "./StockDialog.tsx";

function editStock(index: number): void {
  openDialog(<StockDialog index={index} />);
}

export async function addStock(command = "stock.add", args: object = {}, files?: File[]): Promise<void> {
  const added = await send<{ stock: number }>(command, args, files);
  if (added) editStock(added.stock);
}

/** A single stock is edited in place; several are a list. */
export function StockPanel() {
  const { stock } = view.value;
  const only = stock.length === 1 ? stock[0] : undefined;
  const tools = (
    <div class="row">
      <Menu icon="plus" label="Add stock">
        <Button onClick={() => addStock()}>Another sheet size</Button>
        <Button onClick={() => addStock("stock.add", { roll: true })}>A roll</Button>
        <FileButton label="A remnant, from a drawing" onFiles={(files) => addStock("stock.add_remnant", {}, files)} />
      </Menu>
      {only && (
        <IconButton
          icon="sliders"
          label="Stock details"
          title="Sizes, count, cost, margins and keep-out zones"
          onClick={() => editStock(0)}
        />
      )}
    </div>
  );
  return (
    <Section title="Stock" tools={tools}>
      {!stock.length && <p class="hint">There is nothing to cut from. Add a sheet, a roll or a remnant with +.</p>}
      {only ? (
        <>
          <SizeFields index={0} stock={only} withMargin />
          <MaterialFields index={0} stock={only} />
          {(only.count !== null || only.keep_outs.length > 0) && <p class="hint">{summary(only)}</p>}
        </>
      ) : (
        <ul class="stock-list">
          {stock.map((each, index) => (
            <li key={index}>
              <button type="button" onClick={() => editStock(index)}>
                <span class="clipped">{stockTitle(each)}</span>
                <span class="hint">{summary(each, formatMaterial(each))}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
    </Section>
  );
}

function summary({ used, count, keep_outs }: Stock, made = ""): string {
  const zones = keep_outs.length > 0 && counted(keep_outs.length, "keep-out zone");
  return [made, count === null ? `${used} used` : `${used} of ${count} used`, zones].filter(Boolean).join(", ");
}
