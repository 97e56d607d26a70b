import { Button, IconButton } from "../controls/Button.tsx";
import { closeDialog, Dialog, Done } from "../controls/Dialog.tsx";
import { Field, LengthField, Select } from "../controls/fields.tsx";
import { formatLength, formatSize, unitName } from "../state/format.ts";
import { ask, send, view } from "../state/job.ts";
import type { Stock } from "../state/view.ts";

const COMMON_SIZES = [
  ...["3000mm x 1500mm", "2500mm x 1250mm", "2440mm x 1220mm", "2000mm x 1000mm", "1220mm x 610mm"],
  ...["900mm x 600mm", "600mm x 400mm", "300mm x 200mm"],
  ...["10ft x 5ft", "8ft x 4ft", "5ft x 5ft", "4ft x 4ft", "4ft x 2ft", "24in x 12in", "20in x 12in"],
];
const KINDS = [
  ["sheet", "Sheets"],
  ["roll", "A roll"],
] as const;
const EDGES = ["Left", "Bottom", "Right", "Top"];

interface Props {
  index: number;
  stock: Stock;
}

function editor(stock: number, field: string) {
  return (text: string) => ask("stock.edit", { stock, field, text });
}

export function stockTitle({ name, width, height, outline }: Stock): string {
  const size = width === null ? `${formatLength(height)} ${unitName.value}` : formatSize(width, height);
  const kind = name || (width === null ? "Roll" : outline ? "Remnant" : "");
  return kind ? `${kind}, ${size}` : size;
}

export function SizeFields({ index, stock, withMargin }: Props & { withMargin?: boolean }) {
  const fixed = {
    disabled: Boolean(stock.outline),
    title: stock.outline ? "A remnant has its drawing's size" : undefined,
  };
  const even = new Set(stock.margins).size === 1;
  return (
    <div class="columns">
      {stock.width !== null && (
        <LengthField label="Width" value={stock.width} onCommit={editor(index, "width")} {...fixed} />
      )}
      <LengthField
        label={stock.width === null ? "Across the roll" : "Height"}
        value={stock.height}
        onCommit={editor(index, "height")}
        {...fixed}
      />
      {withMargin && (
        <LengthField
          label="Margin"
          title="Left clear along the edges"
          placeholder="Mixed"
          value={even ? stock.margins[0] : null}
          onCommit={editor(index, "margins")}
        />
      )}
    </div>
  );
}

export function MaterialFields({ index, stock }: Props) {
  return (
    <div class="columns">
      <Field
        label="Material"
        suggestions={view.value.materials}
        placeholder="Any"
        value={stock.material}
        onCommit={editor(index, "material")}
      />
      <LengthField label="Thickness" placeholder="Any" value={stock.thickness} onCommit={editor(index, "thickness")} />
    </div>
  );
}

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
        <Field label="Name" placeholder="Optional" value={stock.name} onCommit={editor(index, "name")} />
        {!stock.outline && (
          <Select
            label="Kind"
            value={isRoll ? "roll" : "sheet"}
            options={KINDS}
            onChange={(text) => send("stock.edit", { stock: index, field: "kind", text })}
          />
        )}
        {!isRoll && !stock.outline && (
          <Select
            label="Common sizes"
            value=""
            options={[["", "Choose"], ...COMMON_SIZES.map((size) => [size, size.replace(/\D+x/, " ×")] as const)]}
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
            inputMode="numeric"
            placeholder="As many as needed"
            value={String(stock.count ?? "")}
            onCommit={editor(index, "count")}
          />
        )}
        <Field
          label={isRoll ? "Cost of a metre" : "Cost of a sheet"}
          inputMode="decimal"
          placeholder="Optional"
          value={String(stock.cost ?? "")}
          onCommit={editor(index, "cost")}
        />
      </div>
      <h3>Margins</h3>
      <div class="columns">
        {EDGES.map((edge, k) => (
          <LengthField
            key={edge}
            label={edge}
            value={stock.margins[k] ?? 0}
            onCommit={editor(index, edge.toLowerCase())}
          />
        ))}
      </div>
      <KeepOuts index={index} stock={stock} />
    </Dialog>
  );
}

function KeepOuts({ index, stock }: Props) {
  return (
    <>
      <div class="row">
        <h3 class="spacer">Keep-out zones</h3>
        <Button icon="plus" onClick={() => send("stock.add_keep_out", { stock: index })}>
          Add a zone
        </Button>
      </div>
      {!stock.keep_outs.length && <p class="hint">Parts stay clear of these: clamps, flaws and old cuts.</p>}
      {stock.keep_outs.map(({ box: [left, bottom, right, top] }, zone) => {
        const edit = (field: string) => (text: string) =>
          ask("stock.edit_keep_out", { stock: index, zone, field, text });
        const remove = () => send("stock.remove_keep_out", { stock: index, zone });
        return (
          <fieldset key={zone} class="zone" aria-label={`Zone ${zone + 1}`}>
            <LengthField label="X" value={left} onCommit={edit("left")} />
            <LengthField label="Y" value={bottom} onCommit={edit("bottom")} />
            <LengthField label="Width" value={right - left} onCommit={edit("width")} />
            <LengthField label="Height" value={top - bottom} onCommit={edit("height")} />
            <IconButton icon="trash" label={`Delete zone ${zone + 1}`} onClick={remove} />
          </fieldset>
        );
      })}
    </>
  );
}
