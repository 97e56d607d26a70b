/** The place for all that a job prints, and the dialog for the labels of remnants. */

import "./paperwork.css";
import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { Dialog, Done, openDialog } from "../controls/Dialog.tsx";
import { download } from "../controls/download.ts";
import { Field, Select } from "../controls/fields.tsx";
import type { Warning } from "../controls/links.tsx";
import { More } from "../controls/Section.tsx";
import { toastError } from "../controls/toasts.tsx";
import type { LabelChoices, WarningView } from "../generated/messages.ts";
import { rackWarnings } from "../library/index.tsx";
import { rackFile } from "../library/rack.ts";
import { ErrorsDialog } from "../panels/files.tsx";
import { toastAll, withActions } from "../panels/warnings.tsx";
import { QuoteDialog } from "../quote/QuoteDialog.tsx";
import { counted } from "../state/format.ts";
import { ask, send, view } from "../state/job.ts";

/** What the shop prints on. Null follows the job's units. */
interface Media {
  paper: LabelChoices["paper"] | null;
  labels: string | null;
}

interface PrintOptions extends Media {
  first_label: number;
  data: typeof rackFile.value;
}

const STORAGE_KEY = "opennest-paperwork";
const USUAL_MEDIA: Media = { paper: null, labels: null };
const PAPERS = [
  ["a4", "A4"],
  ["letter", "Letter"],
] as const;
const CUSTOM = "custom";

function rememberedMedia(): Media {
  try {
    const { paper = null, labels = null } = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "{}");
    return { paper, labels };
  } catch {
    return USUAL_MEDIA;
  }
}

function remember(media: Media): void {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(media));
  } catch {
    // Where storage is refused, the choice holds only while the dialog is open.
  }
}

/** Returns the options as they stand, with the fields that change them. It is undefined until Python has answered. */
function usePrinting() {
  const [chosen, setChosen] = useState<{ media: Media; choices: LabelChoices }>();
  const [first, setFirst] = useState(1);
  const [wantsCustom, setWantsCustom] = useState(false);
  const data = rackFile.value;

  async function choose(media: Media) {
    setChosen({ media, choices: await ask("paperwork.choices", { data, ...media }) });
    setFirst(1);
    remember(media);
  }
  const showFailure = (error: Error) => toastError(error.message);
  useEffect(() => {
    choose(rememberedMedia())
      .catch(() => choose(USUAL_MEDIA))
      .catch(showFailure);
  }, []);
  if (!chosen) return undefined;

  const { media, choices } = chosen;
  const isCustom = wantsCustom || !choices.stocks.some(([code]) => code === choices.labels);
  const chooseStock = (labels: string) => {
    setWantsCustom(labels === CUSTOM);
    if (labels !== CUSTOM) choose({ ...media, labels }).catch(showFailure);
  };
  const paperField = (
    <Select
      label="Paper"
      help="The size that your printer takes."
      value={choices.paper}
      options={PAPERS}
      onChange={(paper) => choose({ ...media, paper: paper as Media["paper"] }).catch(showFailure)}
    />
  );
  const labelFields = (
    <>
      <Select
        label="Print labels on"
        help="Your sheets or roll of sticky labels."
        value={isCustom ? CUSTOM : choices.labels}
        options={[...choices.stocks, [CUSTOM, "Another size"]]}
        onChange={chooseStock}
      />
      {isCustom && (
        <Field
          label="Label size"
          help="Such as 50x25mm for a roll, or 70x37mm:3x8 for a sheet of 3 columns and 8 rows."
          value={choices.labels}
          onCommit={(labels) => choose({ ...media, labels })}
        />
      )}
      {choices.columns * choices.rows > 1 && (
        <More label={first > 1 ? `Starting at label ${first}` : "Start on a half-used sheet"}>
          <LabelSheet choices={choices} first={first} onPick={setFirst} />
        </More>
      )}
    </>
  );
  const options: PrintOptions = { ...media, first_label: first, data };
  return { options, choices, paperField, labelFields };
}

function LabelSheet(props: { choices: LabelChoices; first: number; onPick: (position: number) => void }) {
  const { columns, rows } = props.choices;
  return (
    <fieldset class="label-sheet" style={{ gridTemplateColumns: `repeat(${columns}, 1fr)` }}>
      <legend class="hint">First free label</legend>
      {Array.from({ length: columns * rows }, (_, index) => index + 1).map((position) => (
        <label key={position} class={position < props.first ? "used" : undefined}>
          <input
            type="radio"
            name="first-label"
            checked={position === props.first}
            onChange={() => props.onPick(position)}
          />
          {position}
        </label>
      ))}
    </fieldset>
  );
}

function deliver(
  reply: { name: string; data: Parameters<typeof download>[1]; warnings: WarningView[] },
  aboutRack: Warning[] = [],
): void {
  toastAll([...aboutRack, ...withActions(reply.warnings)]);
  download(reply.name, reply.data);
}

async function downloadDocument(to: "pdf" | "labels", options: PrintOptions, despite_errors = false): Promise<void> {
  const reply = await send("paperwork.document", { to, despite_errors, ...options });
  if (!reply) return;
  if ("errors" in reply)
    return openDialog(<ErrorsDialog errors={reply.errors} onConfirm={() => downloadDocument(to, options, true)} />);
  deliver(reply, rackWarnings());
}

function Offer({ hint, children }: { hint: string; children: ComponentChildren }) {
  return (
    <div class="row">
      <p class="hint spacer">{hint}</p>
      {children}
    </div>
  );
}

/** Offers the job's set-up sheets, labels and quote. */
export function PaperworkDialog() {
  const printing = usePrinting();
  if (!printing) return null;
  const { options, choices, paperField, labelFields } = printing;
  const remnants = choices.remnants.length
    ? `and then ${choices.remnants.join(", ")}.`
    : "and remnants too once the job is marked as cut.";
  return (
    <Dialog title="Paperwork" actions={<Done />}>
      <h3>For the machine</h3>
      {paperField}
      <Offer hint="The stock to pull, and a page for each layout. No prices.">
        <Button onClick={() => downloadDocument("pdf", options)}>
          {view.value.is_sawn ? "Download saw plan" : "Download set-up sheets"}
        </Button>
      </Offer>
      <h3>For the parts</h3>
      {labelFields}
      <Offer hint={`${counted(choices.parts, "part")} in cutting order, ${remnants} Print at actual size.`}>
        <Button onClick={() => downloadDocument("labels", options)}>Download labels</Button>
      </Offer>
      <h3>For the customer</h3>
      <Offer hint="A price for each part, on your letterhead.">
        <Button onClick={() => openDialog(<QuoteDialog />)}>Quote…</Button>
      </Offer>
    </Dialog>
  );
}

/** Offers the labels of some entries of the rack. */
export function RemnantLabelsDialog({ entries }: { entries: string[] }) {
  const printing = usePrinting();
  if (!printing) return null;
  const { options, paperField, labelFields } = printing;
  async function downloadLabels() {
    const reply = await send("paperwork.remnant_labels", { entries, ...options });
    if (reply) deliver(reply);
  }
  return (
    <Dialog title="Remnant labels" actions={<Done />}>
      {paperField}
      {labelFields}
      <Offer hint={`For ${entries.join(", ")}. Scan a label into the stock library's search to find its remnant.`}>
        <Button onClick={downloadLabels}>Download labels</Button>
      </Offer>
    </Dialog>
  );
}

/** Downloads the saw plan, on the paper that was last chosen. */
export function downloadSawPlan(): Promise<void> {
  return downloadDocument("pdf", { ...rememberedMedia(), first_label: 1, data: rackFile.value });
}
