/** The fields of a quote: those of this job, and those that the shop sets once. */

import { useId, useState } from "preact/hooks";
import { Button, FileButton, IconButton } from "../controls/Button.tsx";
import { download } from "../controls/download.ts";
import { Check, Field, Select } from "../controls/fields.tsx";
import { HelpGroup, type HelpProps, useHelp } from "../controls/Help.tsx";
import { LiveField } from "../controls/LiveField.tsx";
import { toastError } from "../controls/toasts.tsx";
import type { QuoteForm } from "../generated/messages.ts";
import { ask, send, view } from "../state/job.ts";
import { asLogo, shopSettings, storeSettings } from "./settings.ts";

interface Bound {
  value: string;
  onCommit: (text: string) => Promise<unknown>;
}

const showRefusal = (error: Error) => toastError(error.message);
const asChoice = ({ value, onCommit }: Bound) => ({
  value,
  onChange: (text: string) => void onCommit(text).catch(showRefusal),
});
const asCheck = ({ value, onCommit }: Bound) => ({
  checked: value === "True",
  onChange: (checked: boolean) => void onCommit(String(checked)).catch(showRefusal),
});

/** A field of several lines, which commits when it is left. */
function Lines({ label, value, onCommit, help }: Bound & HelpProps & { label: string }) {
  const [helpLine, helpId] = useHelp({ help });
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <textarea
        id={id}
        key={value}
        rows={3}
        aria-describedby={helpId}
        defaultValue={value}
        onChange={(event) => onCommit(event.currentTarget.value).catch(showRefusal)}
      />
      {helpLine}
    </div>
  );
}

/** What is particular to this job's quote. It is saved with the job. */
export function JobFields({ form }: { form: QuoteForm }) {
  const bound = (field: string): Bound => ({
    value: form.request[field] ?? "",
    onCommit: (text) => ask("quoting.edit", { field, text }),
  });
  const cutOn = [
    ["auto", "Automatic"],
    ["machine", "The machine"],
    ["saw", "A saw"],
  ] as const;
  return (
    <>
      <Lines label="Customer" help="Their name and address, as printed." {...bound("customer")} />
      <div class="columns">
        <Field label="Quote number" help="Your own reference." {...bound("number")} />
        <Field label="Date" help="As YYYY-MM-DD." placeholder="Today" {...bound("date")} />
      </div>
      <div class="columns">
        <Field
          label="Mark-up"
          help="Added to your costs."
          unit="%"
          inputMode="decimal"
          placeholder={form.shop.markup}
          {...bound("markup")}
        />
        <Select label="Cut on" help="A saw is charged by the cut." options={cutOn} {...asChoice(bound("cut_on"))} />
      </div>
      <Field
        label="Other quantities to price"
        help={`This order counts as ${form.sets}. Each other is nested, to show what a larger order saves.`}
        placeholder="10, 50, 100"
        {...bound("quantities")}
      />
      <Check
        label="Credit the unused end of each sheet"
        help="You keep it as a remnant, so the customer does not pay for it."
        {...asCheck(bound("keep_remnants"))}
      />
      <Extras extras={form.extras} />
      <Lines label="Notes" help="Printed on this quote only." {...bound("notes")} />
    </>
  );
}

function Extras({ extras }: { extras: string[] }) {
  const [name, setName] = useState("");
  const [price, setPrice] = useState("");
  const [per, setPer] = useState("order");
  const parts = [...new Set(view.value.parts.filter((part) => part.quantity).map((part) => part.name))];
  const options = [
    ["order", "the order"] as const,
    ["part:", "every part"] as const,
    ...parts.map((part) => [`part:${part}`, `each ${part}`] as const),
  ];
  async function add() {
    const part = per.slice("part:".length);
    if (!(await send("quoting.add_extra", { name, price, per: per === "order" ? "order" : "part", part }))) return;
    setName("");
    setPrice("");
  }
  return (
    <>
      <HelpGroup help="A charge besides cutting, such as bending, paint or delivery.">
        <div class="columns">
          <LiveField label="Extra" help={null} placeholder="Delivery" value={name} onChange={setName} />
          <LiveField label="Price" help={null} value={price} onChange={setPrice} />
          <Select label="For" help={null} value={per} options={options} onChange={setPer} />
        </div>
      </HelpGroup>
      <Button disabled={!name.trim() || !price.trim()} onClick={add}>
        Add extra
      </Button>
      {extras.map((text, extra) => (
        <div class="row" key={extra}>
          <span class="spacer">{text}</span>
          <IconButton icon="close" label={`Remove ${text}`} onClick={() => send("quoting.remove_extra", { extra })} />
        </div>
      ))}
    </>
  );
}

let lastEdit: Promise<unknown> = Promise.resolve();

/** Changes one of the shop's settings, after any earlier change, since each is made to the text that the last gave. */
function editShop(field: string, text: string): Promise<void> {
  const edit = lastEdit.then(() => ask("quoting.edit_shop", { settings: shopSettings.value, field, text }));
  const stored = edit.then(storeSettings);
  lastEdit = stored.catch(() => {});
  return stored;
}

/** The letterhead and usual charges, which this browser keeps for every job. */
export function ShopFields({ form }: { form: QuoteForm }) {
  const bound = (field: string): Bound => ({
    value: form.shop[field] ?? "",
    onCommit: (text) => editShop(field, text),
  });
  const setLogo = async (chosen: File[]) => {
    const files = await Promise.all(chosen.map(asLogo));
    storeSettings(await send("quoting.set_logo", { settings: shopSettings.value, files }));
  };
  const papers = [
    ["", "By the job's units"],
    ["a4", "A4"],
    ["letter", "Letter"],
  ] as const;
  return (
    <>
      <Field label="Shop's name" help="Heads every quote." {...bound("name")} />
      <Lines label="Address" help="Printed with the name." {...bound("address")} />
      <div class="row">
        <FileButton label={form.has_logo ? "Change logo" : "Add logo"} onFiles={setLogo} />
        {form.has_logo && <Button onClick={() => setLogo([])}>Remove logo</Button>}
      </div>
      <div class="columns">
        <Field
          label="Currency"
          help="A code or a sign."
          suggestions={["USD", "EUR", "GBP", "CAD", "AUD", "JPY"]}
          {...bound("currency")}
        />
        <Field
          label="Decimals"
          help="Digits after the point."
          placeholder="Usual"
          inputMode="numeric"
          {...bound("decimals")}
        />
        <Field label="Usual mark-up" help="Added to your costs." unit="%" {...bound("markup")} />
      </div>
      <div class="columns">
        <Field label="Set-up, order" help="Charged once for an order." {...bound("setup")} />
        <Field label="Set-up, part" help="Once for each different part." {...bound("setup_per_part")} />
        <Field label="Minimum" help="The least charge, before tax." {...bound("minimum")} />
      </div>
      <div class="columns">
        <Field label="Tax" help="Added to the total." unit="%" {...bound("tax")} />
        <Field label="Tax's name" help="Such as VAT." {...bound("tax_name")} />
        <Field label="Valid for" help="How long the price holds." unit="days" {...bound("valid_days")} />
      </div>
      <div class="columns">
        <Field label="Cost of a saw cut" help="For jobs that are cut on a saw." {...bound("per_saw_cut")} />
        <Select label="Paper" help="The size of the PDF." options={papers} {...asChoice(bound("paper"))} />
      </div>
      <Check
        label="Write sums as 1.234,50"
        help="With a comma before the cents."
        {...asCheck(bound("decimal_comma"))}
      />
      <Lines label="Terms" help="Printed on every quote." {...bound("terms")} />
      <div class="row">
        <Button disabled={!shopSettings.value} onClick={() => download("quote-settings.toml", shopSettings.value)}>
          Save as file
        </Button>
        <OpenSettings />
      </div>
    </>
  );
}

/** The button that takes the shop's settings from a file. */
export function OpenSettings() {
  const open = async (files: File[]) => storeSettings(await send("quoting.open_settings", { files }));
  return <FileButton label="Open settings" onFiles={open} />;
}
