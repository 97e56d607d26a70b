/** The forms that add an entry to the rack and change one. */

import { useSignal } from "@preact/signals";
import { useState } from "preact/hooks";
import { Button, FileButton } from "../controls/Button.tsx";
import { closeDialog, Dialog, openDialog } from "../controls/Dialog.tsx";
import { download } from "../controls/download.ts";
import { Field, Select } from "../controls/fields.tsx";
import { toastError } from "../controls/toasts.tsx";
import type { EntryField, EntryView } from "../generated/messages.ts";
import { RemnantLabelsDialog } from "../paperwork/PaperworkDialog.tsx";
import { formatLength, rollCostLabel, thicknessUnit, typedCost, typedThickness, unitName } from "../state/format.ts";
import { ask, send } from "../state/job.ts";
import { EntryPicture } from "./EntryCard.tsx";
import { changeRack, rackFile } from "./rack.ts";

type EntryKind = EntryView["kind"];
type EntryTexts = Partial<Record<EntryField, string>>;

const KINDS = [
  ["sheet", "Sheets"],
  ["roll", "A roll"],
  ["remnant", "A remnant"],
] as const;

interface FormProps {
  /** The materials to suggest. */
  materials: string[];
  onBack: () => void;
}

interface FieldsProps {
  kind: EntryKind;
  texts: EntryTexts;
  materials: string[];
  hasSize: boolean;
  onCommit: (field: EntryField, text: string) => unknown;
}

function EntryFields({ kind, texts, materials, hasSize, onCommit }: FieldsProps) {
  const of = (field: EntryField) => ({ value: texts[field] ?? "", onCommit: (text: string) => onCommit(field, text) });
  const [unit, isRoll] = [unitName.value, kind === "roll"];
  return (
    <>
      {hasSize && (
        <div class="columns">
          {!isRoll && <Field label="Width" help="Left to right, along X." unit={unit} {...of("width")} />}
          <Field
            label={isRoll ? "Across the roll" : "Height"}
            help="Front to back, along Y."
            unit={unit}
            {...of("height")}
          />
          {isRoll && (
            <Field
              label="Length left"
              help="Goes down as jobs are cut."
              unit={unit}
              placeholder="Not counted"
              {...of("length")}
            />
          )}
        </div>
      )}
      <div class="columns">
        <Field
          label="Material"
          help="Only parts of this material go on it."
          suggestions={materials}
          {...of("material")}
        />
        <Field
          label="Thickness"
          help="Takes a fraction, or a gauge such as 16 ga."
          unit={thicknessUnit(texts.thickness ?? "")}
          {...of("thickness")}
        />
      </div>
      <div class="columns">
        {!isRoll && (
          <Field
            label="Count"
            help="How many are on the rack."
            inputMode="numeric"
            placeholder={kind === "sheet" ? "Not counted" : "1"}
            {...of("count")}
          />
        )}
        <Field
          label={isRoll ? rollCostLabel() : "Cost of one"}
          help="Used to choose stock, and in quotes."
          inputMode="decimal"
          placeholder="Optional"
          {...of("cost")}
        />
      </div>
      <Field
        label="Note"
        help="Shown on its card, and found by the search."
        placeholder="Optional, such as its shelf"
        {...of("name")}
      />
    </>
  );
}

/** Takes the figures of new sheets, a roll or a remnant, and puts it on the rack. */
export function AddEntryDialog({ materials, onBack }: FormProps) {
  const [kind, setKind] = useState<EntryKind>("sheet");
  const [drawing, setDrawing] = useState<File>();
  const [problem, setProblem] = useState("");
  const texts = useSignal<EntryTexts>({});
  const files = kind === "remnant" && drawing ? [drawing] : [];

  function add() {
    const unused = kind === "roll" ? ["width", "count"] : files.length ? ["length", "width", "height"] : ["length"];
    const fields = (Object.entries(texts.value) as [EntryField, string][]).filter(([key]) => !unused.includes(key));
    changeRack((data) => ask("library.add", { data, kind, fields, files })).then(onBack, (error: Error) =>
      setProblem(error.message),
    );
  }

  const actions = (
    <>
      <Button onClick={onBack}>Back</Button>
      <Button kind="primary" onClick={add}>
        Put on the rack
      </Button>
    </>
  );
  return (
    <Dialog title="Add to the rack" actions={actions}>
      <Select
        label="Kind"
        help="A remnant is what is left of a sheet after a job."
        value={kind}
        options={KINDS}
        onChange={(chosen) => setKind(chosen as EntryKind)}
      />
      {kind === "remnant" && (
        <div class="row">
          <FileButton icon="file" label="Outline from a drawing" onFiles={([file]) => setDrawing(file)} />
          <span class="hint clipped">{drawing?.name ?? "Or type a size."}</span>
        </div>
      )}
      <EntryFields
        kind={kind}
        texts={texts.value}
        materials={materials}
        hasSize={!files.length}
        onCommit={(field, text) => (texts.value = { ...texts.value, [field]: text })}
      />
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </Dialog>
  );
}

/** Shows one entry, to correct it, remove it or use it in the job. */
export function EntryDialog({ entry, materials, onBack }: FormProps & { entry: EntryView }) {
  const [isConfirming, setConfirming] = useState(false);
  const texts: EntryTexts = {
    width: formatLength(entry.width),
    height: formatLength(entry.height),
    length: formatLength(entry.length),
    thickness: typedThickness(entry),
    material: entry.material,
    count: String(entry.count ?? ""),
    cost: typedCost(entry.cost, entry.kind === "roll"),
    name: entry.name,
  };

  const remove = () =>
    changeRack((data) => ask("library.remove", { data, entry: entry.id })).then(onBack, (error: Error) =>
      toastError(error.message),
    );

  async function use() {
    if (await send("library.supply", { data: rackFile.value, only: entry.id })) closeDialog();
  }

  async function downloadPicture() {
    const picture = await send("library.picture", { data: rackFile.value, entry: entry.id });
    if (picture) download(picture.name, picture.data);
  }

  const actions = (
    <>
      <Button kind="danger" icon="trash" onClick={isConfirming ? remove : () => setConfirming(true)}>
        {isConfirming ? "Remove for good" : "Remove"}
      </Button>
      <span class="spacer" />
      <Button onClick={use}>Use in this job</Button>
      <Button kind="primary" onClick={onBack}>
        Back
      </Button>
    </>
  );
  return (
    <Dialog title={`${entry.id}, ${entry.size}`} actions={actions}>
      {entry.kind === "remnant" && (
        <div class="entry-large">
          <EntryPicture entry={entry} />
          <Button kind="link" onClick={downloadPicture}>
            Download the picture
          </Button>
          {" · "}
          <Button kind="link" onClick={() => openDialog(<RemnantLabelsDialog entries={[entry.id]} />)}>
            Print a label
          </Button>
        </div>
      )}
      <EntryFields
        kind={entry.kind}
        texts={texts}
        materials={materials}
        hasSize={entry.is_plain}
        onCommit={(field, text) => changeRack((data) => ask("library.edit", { data, entry: entry.id, field, text }))}
      />
    </Dialog>
  );
}
