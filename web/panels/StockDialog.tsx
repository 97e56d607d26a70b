/** The dialog for all the details of some stock, and the fields that the stock panel shares with it. */

import { Button, IconButton } from "../controls/Button.tsx";
import { closeDialog, Dialog, Done } from "../controls/Dialog.tsx";
import { Field, LengthField, Select, ThicknessField } from "../controls/fields.tsx";
import { HelpGroup } from "../controls/Help.tsx";
import type { KeepOutField, StockField, StockView } from "../generated/messages.ts";
import { MaterialsLink } from "../materials/index.tsx";
import { formatLength, formatSize, rollCostLabel, typedCost, unitName } from "../state/format.ts";
import { ask, send, view } from "../state/job.ts";

const METRIC_SIZES = [
  ...["3000mm x 1500mm", "2500mm x 1250mm", "2440mm x 1220mm", "2000mm x 1000mm", "1220mm x 610mm"],
  ...["900mm x 600mm", "600mm x 400mm", "300mm x 200mm"],
];
const INCH_SIZES = [
  ...["120in x 60in", "120in x 48in", "96in x 48in", "48in x 96in", "60in x 60in", "48in x 48in", "48in x 24in"],
  ...["24in x 24in", "24in x 12in", "20in x 12in"],
];
/** Returns the usual sizes of sheets. Inch sizes are sold everywhere, but an inch shop has no use for metric ones. */
const commonSizes = () => (view.value.units === "inch" ? INCH_SIZES : [...METRIC_SIZES, ...INCH_SIZES]);
const KINDS = [
  ["sheet", "Sheets"],
  ["roll", "A roll"],
] as const;
/** The field and the label of each margin, in the order of `StockView.margins`. */
const MARGINS = [
  ["left", "Left"],
  ["bottom", "Bottom"],
  ["right", "Right"],
  ["top", "Top"],
] as const;

interface StockProps {
  index: number;
  stock: StockView;
}

function editor(stock: number, field: StockField) {
  return (text: string) => ask("stock.edit", { stock, field, text });
}

/** Returns the stock's name or kind, with its size. */
export function stockTitle({ name, width, height, outline }: StockView): string {
  const size = width === null ? `${formatLength(height)} ${unitName.value}` : formatSize(width, height);
  const kind = name || (width === null ? "Roll" : outline ? "Remnant" : "");
  return kind ? `${kind}, ${size}` : size;
}

/** The fields for the stock's size, and with `withMargin` one for all its margins. */
export function SizeFields({ index, stock, withMargin }: StockProps & { withMargin?: boolean }) {
  const sizeHelp = (help: string) => (stock.outline ? "A remnant has its drawing's size." : help);
  const fixed = { disabled: Boolean(stock.outline) };
  const even = new Set(stock.margins).size === 1;
  return (
    <div class="columns">
      {stock.width !== null && (
        <LengthField
          name="stock-width"
          label="Width"
          help={sizeHelp("Left to right, along X.")}
          value={stock.width}
          onCommit={editor(index, "width")}
          {...fixed}
        />
      )}
      <LengthField
        label={stock.width === null ? "Across the roll" : "Height"}
        help={sizeHelp("Front to back, along Y.")}
        value={stock.height}
        onCommit={editor(index, "height")}
        {...fixed}
      />
      {withMargin && (
        <LengthField
          label="Margin"
          help="The strip left uncut along each edge, for clamps or a rough edge."
          picture="margin"
          placeholder="Mixed"
          value={even ? stock.margins[0] : null}
          onCommit={editor(index, "margins")}
        />
      )}
    </div>
  );
}

/** The fields for the stock's material and thickness. */
export function MaterialFields({ index, stock }: StockProps) {
  return (
    <div class="columns">
      <Field
        label="Material"
        help="Chooses the feed from the machine's cut chart."
        name="stock-material"
        suggestions={view.value.materials}
        placeholder="Any"
        value={stock.material}
        onCommit={editor(index, "material")}
      />
      <ThicknessField
        label="Thickness"
        help="Also sets a router's depth of cut. Takes a fraction, or a gauge such as 16 ga."
        name="stock-thickness"
        placeholder="Any"
        of={stock}
        onCommit={editor(index, "thickness")}
      />
    </div>
  );
}

/** Edits the stock's kind, size, material, count, cost, margins and keep-out zones. */
export function StockDialog({ index }: { index: number }) {
  const stock = view.value.stock[index];
  if (!stock) return null;
  const isRoll = stock.width === null;
  const remove = () => {
    closeDialog();
    send("stock.remove", { stock: index });
  };
  const actions = (
    <>
      <Button kind="danger" icon="trash" onClick={remove} title="Its parts go back to the list">
        Delete stock
      </Button>
      <span class="spacer" />
      <Done />
    </>
  );
  return (
    <Dialog title={stockTitle(stock)} actions={actions}>
      <div class="columns">
        <Field
          label="Name"
          help="What you call it."
          placeholder="Optional"
          value={stock.name}
          onCommit={editor(index, "name")}
        />
        {!stock.outline && (
          <Select
            label="Kind"
            help="A roll has no end."
            value={isRoll ? "roll" : "sheet"}
            options={KINDS}
            onChange={(text) => send("stock.edit", { stock: index, field: "kind", text })}
          />
        )}
        {!isRoll && !stock.outline && (
          <Select
            label="Common sizes"
            help="Fills in the size."
            value=""
            options={[["", "Choose"], ...commonSizes().map((size) => [size, size.replace(/\D+x/, " ×")] as const)]}
            onChange={(text) => send("stock.edit", { stock: index, field: "size", text })}
          />
        )}
      </div>
      <SizeFields index={index} stock={stock} />
      <MaterialFields index={index} stock={stock} />
      <div class="columns">
        {!isRoll && (
          <Field
            label="Sheets in stock"
            help="Nest uses no more than these."
            inputMode="numeric"
            placeholder="As many as needed"
            value={String(stock.count ?? "")}
            onCommit={editor(index, "count")}
          />
        )}
        <Field
          label={isRoll ? rollCostLabel() : "Cost of a sheet"}
          help="If empty, its material's price is used."
          inputMode="decimal"
          placeholder="Optional"
          value={typedCost(stock.cost, isRoll)}
          onCommit={editor(index, "cost")}
        />
      </div>
      <p class="hint">
        <MaterialsLink />
      </p>
      <h3>Margins</h3>
      <HelpGroup help="The strip left uncut along each edge." picture="margin">
        <div class="columns">
          {MARGINS.map(([edge, label], k) => (
            <LengthField
              key={edge}
              label={label}
              help={null}
              value={stock.margins[k] ?? 0}
              onCommit={editor(index, edge)}
            />
          ))}
        </div>
      </HelpGroup>
      <KeepOuts index={index} stock={stock} />
    </Dialog>
  );
}

function KeepOuts({ index, stock }: StockProps) {
  return (
    <>
      <div class="row">
        <h3 class="spacer">Keep-out zones</h3>
        <Button icon="plus" onClick={() => send("stock.add_keep_out", { stock: index })}>
          Add a zone
        </Button>
      </div>
      <HelpGroup
        help="Parts stay clear of these: clamps, flaws and old cuts. X and Y are from the sheet's lower left corner."
        picture="keepOut"
      >
        {stock.keep_outs.map(({ box: [left, bottom, right, top] }, zone) => {
          const edit = (field: KeepOutField) => (text: string) =>
            ask("stock.edit_keep_out", { stock: index, zone, field, text });
          const remove = () => send("stock.remove_keep_out", { stock: index, zone });
          return (
            <fieldset key={zone} class="zone" aria-label={`Zone ${zone + 1}`}>
              <LengthField label="X" help={null} value={left} onCommit={edit("left")} />
              <LengthField label="Y" help={null} value={bottom} onCommit={edit("bottom")} />
              <LengthField label="Width" help={null} value={right - left} onCommit={edit("width")} />
              <LengthField label="Height" help={null} value={top - bottom} onCommit={edit("height")} />
              <IconButton icon="trash" label={`Delete zone ${zone + 1}`} onClick={remove} />
            </fieldset>
          );
        })}
      </HelpGroup>{" "}
    </>
  );
}
