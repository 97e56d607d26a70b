/** The dialog in which a job is priced for a customer, and its quote is downloaded. */

import "./quote.css";
import { useEffect, useState } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { Dialog, openDialog } from "../controls/Dialog.tsx";
import { download } from "../controls/download.ts";
import { Check } from "../controls/fields.tsx";
import { Actions } from "../controls/links.tsx";
import type { QuoteForm, QuoteTableView } from "../generated/messages.ts";
import { toastAll, withActions } from "../panels/warnings.tsx";
import { ask, nesting, nestShare, revision, send, startNest } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { JobFields, OpenSettings, ShopFields } from "./QuoteFields.tsx";
import { loadSettings, shopSettings, storeSettings } from "./settings.ts";

const MachineEditor = lazy("MachineEditor");
const MaterialsDialog = lazy("MaterialsDialog");

/** The quote's fields, beside its price as that stands. */
export function QuoteDialog() {
  const [form, setForm] = useState<QuoteForm>();
  const [problem, setProblem] = useState("");
  const [showsShop, setShowsShop] = useState(false);
  const [shopCopy, setShopCopy] = useState(false);
  useState(loadSettings);
  useEffect(() => {
    let isCurrent = true;
    const next = async () => {
      const reply = await ask("quoting.form", { settings: shopSettings.value });
      if (!isCurrent) return;
      setForm(reply);
      setProblem("");
      if (reply.more) await next();
    };
    next().catch((error: Error) => isCurrent && setProblem(error.message));
    return () => {
      isCurrent = false;
    };
  }, [revision.value, nesting.value, shopSettings.value]);

  async function save(to: "pdf" | "csv" | "xlsx") {
    const reply = await send("quoting.download", { settings: shopSettings.value, to, shop_copy: shopCopy });
    if (!reply) return;
    toastAll(withActions(reply.warnings));
    download(reply.name, reply.data);
  }

  const disabled = !form?.tables.length || form.unnested.length > 0 || nesting.value;
  // In a long order, the table's own total is out of sight.
  const total = form?.tables[0]?.rows.at(-1);
  const actions = (
    <div class="quote-actions">
      <Check label="Shop's copy, with costs" help="Not for the customer." checked={shopCopy} onChange={setShopCopy} />
      <span class="spacer" />
      {total && (
        <strong class="quote-total">
          {total[0]} {total.at(-1)}
        </strong>
      )}
      <Button disabled={disabled} onClick={() => save("csv")}>
        CSV
      </Button>
      <Button disabled={disabled} onClick={() => save("xlsx")}>
        XLSX
      </Button>
      <Button kind="primary" disabled={disabled} onClick={() => save("pdf")}>
        Download PDF
      </Button>
    </div>
  );
  return (
    <Dialog title="Quote" wide coversToasts actions={actions}>
      {problem && <Problem text={problem} />}
      {!form && !problem && <p role="status">Working out the price…</p>}
      {form && (
        <div class="quote">
          <div class="stack">
            <div class="segments">
              <Button pressed={!showsShop} onClick={() => setShowsShop(false)}>
                This quote
              </Button>
              <Button pressed={showsShop} onClick={() => setShowsShop(true)}>
                Your shop
              </Button>
            </div>
            {showsShop ? <ShopFields form={form} /> : <JobFields form={form} />}
          </div>
          <Price form={form} shopCopy={shopCopy} />
        </div>
      )}
    </Dialog>
  );
}

/** Says why the form cannot be shown. If the stored settings are at fault, it offers ways to replace them. */
function Problem({ text }: { text: string }) {
  return (
    <div class="stack">
      <p class="caution">{text}</p>
      {text.includes("quote settings") && (
        <div class="row">
          <OpenSettings />
          <Button kind="danger" onClick={() => storeSettings({ settings: "" })}>
            Forget the stored settings
          </Button>
        </div>
      )}
    </div>
  );
}

function Price({ form, shopCopy }: { form: QuoteForm; shopCopy: boolean }) {
  const back = <QuoteDialog />;
  return (
    <section class="stack" aria-label="Price">
      <div class="row">
        <span class="hint">Costs come from</span>
        <Button kind="link" onClick={() => openDialog(<MaterialsDialog />, back)}>
          Materials and prices
        </Button>
        <Button kind="link" onClick={() => openDialog(<MachineEditor firstPage="rates" />, back)}>
          The machine's rates
        </Button>
      </div>
      {form.more && <p role="status">Working out the price…</p>}
      {[...(form.refusal ? [{ message: form.refusal, actions: [] }] : []), ...withActions(form.warnings)].map(
        ({ message, actions }) => (
          <div key={message} class="caution" role="alert">
            <p>{message}</p>
            <Actions actions={actions} />
          </div>
        ),
      )}
      {[...form.tables, ...(shopCopy ? form.shop_tables : [])].map((table) => (
        <Table key={table.title} table={table} />
      ))}
      {nesting.value && (
        <div class="row">
          <progress aria-label="Progress of the other quantities" value={nestShare} />
          <Button onClick={() => send("nesting.stop")}>Stop</Button>
        </div>
      )}
      {!nesting.value && form.unnested.length > 0 && (
        <Button kind="primary" onClick={() => startNest("quoting.nest_quantities")}>
          Nest and price {form.unnested.join(", ")}
        </Button>
      )}
    </section>
  );
}

function Table({ table: { title, headings, rows, totals } }: { table: QuoteTableView }) {
  return (
    <table class="quote-table">
      {title && <caption>{title}</caption>}
      <thead>
        <tr>
          {headings.map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index} class={index >= rows.length - totals ? "total" : undefined}>
            {row.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
