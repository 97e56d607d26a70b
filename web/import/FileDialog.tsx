/** The import view: what was read from one file, with its units, its scale and the roles of its layers to correct. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button, IconButton } from "../controls/Button.tsx";
import { closeDialog, Dialog, Done, openDialog } from "../controls/Dialog.tsx";
import { Select } from "../controls/fields.tsx";
import type { FileView, PenView, Role } from "../generated/messages.ts";
import { ask, nesting, revision, send } from "../state/job.ts";
import { ColumnsDialog } from "./ColumnsDialog.tsx";
import { DrawingPicture, type PickedLine } from "./DrawingPicture.tsx";
import { KFactors } from "./KFactors.tsx";
import { FoundParts, Warnings } from "./lists.tsx";
import type { ChooseUse } from "./MarkUse.tsx";
import { Pens } from "./Pens.tsx";
import {
  type RolesByPen,
  rememberedRoles,
  rememberRole,
  rememberUses,
  restoreRoles,
  type UsesByPen,
} from "./remembered.ts";
import { KnownLength, ScaleChoice } from "./Scale.tsx";
import { useAnswer } from "./useAnswer.ts";

/** A change to how a file is read. */
interface Correction {
  units?: string;
  layers?: RolesByPen;
}

const UNIT_NAMES: Record<string, string> = {
  mm: "Millimetres",
  cm: "Centimetres",
  m: "Metres",
  inch: "Inches",
  ft: "Feet",
  px: "Pixels, 96 to the inch",
  px90: "Pixels, 90 to the inch",
  pt: "Points, 72 to the inch",
};

/** The import view of one of the job's files, about one of its parts. Each correction is a step of undo. */
export function FileDialog({ name, part }: { name: string; part?: number }) {
  const { value, problem } = useAnswer(
    () => ask("importing.show", { name, part }),
    [name, nesting.value || revision.value],
  );
  // For each change that was made here, this holds the remembered roles as they were before it.
  const [steps, setSteps] = useState<UsesByPen[]>([]);
  const step = async (change: Promise<unknown>) => {
    const [before, roles] = [revision.value, rememberedRoles()];
    const isDone = !!(await change);
    if (isDone && revision.value !== before) setSteps((steps) => [...steps, roles]);
    return isDone;
  };
  const undo = () => {
    restoreRoles(steps.at(-1) ?? rememberedRoles());
    setSteps(steps.slice(0, -1));
    send("undo");
  };
  const { drawing, doubts } = value?.file ?? {};
  const focus = drawing?.focus;
  const scale = focus && (
    <>
      {doubts?.likely_scale && (
        <ScaleChoice
          box={focus.size}
          factor={doubts.likely_scale}
          onChoose={(scale) => step(send("importing.correct", { name, scale }))}
        />
      )}
      <KnownLength
        focus={focus}
        scale={value?.file.scale ?? 1}
        onType={(now, text) => step(ask("importing.set_length", { name, now, text }))}
      />
      <KFactors
        rows={value?.file.k_factors ?? []}
        onType={(material, text) => step(ask("importing.set_k_factor", { name, material, text }))}
      />
    </>
  );
  return (
    <ImportView
      name={name}
      file={value?.file}
      problem={problem}
      scale={scale}
      onPick={(line) => step(send("importing.correct_line", { name, ...line }))}
      onUse={(use) => step(ask("operations.use_pen", { name, ...use }).then(rememberUses))}
      onCorrect={(change) => step(send("importing.correct", { name, ...change }))}
    >
      <IconButton icon="undo" label="Undo the change" disabled={!steps.length} onClick={undo} />
      {value && !drawing && (
        <Button title="Say what each column holds" onClick={() => openDialog(<ColumnsDialog name={name} />)}>
          Columns
        </Button>
      )}
      <span class="spacer" />
      {doubts && (
        <Button icon="check" title={doubts.reasons.join(". ")} onClick={() => step(send("importing.accept", { name }))}>
          It is right
        </Button>
      )}
      <Done />
    </ImportView>
  );
}

/** The import view of a drawing that gave no parts. It joins the job only if a correction finds some. */
export function RefusedFileDialog({ file }: { file: File }) {
  const [chosen, setChosen] = useState<{ units: string; layers: RolesByPen }>({ units: "", layers: {} });
  const { value, problem, current } = useAnswer(
    () => ask("importing.try_file", { ...chosen, files: [file] }),
    [chosen],
  );
  const correct = async ({ units = chosen.units, layers }: Correction) => {
    setChosen({ units, layers: { ...chosen.layers, ...layers } });
    return false;
  };
  const add = async () => (await send("importing.add_corrected", { ...chosen, files: [file] })) && closeDialog();
  return (
    <ImportView name={file.name} file={value?.file} problem={problem} onCorrect={correct}>
      <Button onClick={closeDialog}>Cancel</Button>
      <Button kind="primary" disabled={!current || !value?.file.parts.total} onClick={add}>
        Add to the job
      </Button>
    </ImportView>
  );
}

interface ImportViewProps {
  name: string;
  file?: FileView;
  problem: string;
  /** The controls for the scale of a drawing. */
  scale?: ComponentChildren;
  onPick?: (line: PickedLine) => void;
  onUse?: ChooseUse;
  /** Applies a correction, and returns whether the job took it. */
  onCorrect: (change: Correction) => Promise<boolean>;
  /** The buttons at the foot. */
  children: ComponentChildren;
}

function ImportView({ name, file, problem, scale, onPick, onUse, onCorrect, children }: ImportViewProps) {
  const [highlighted, setHighlighted] = useState<string | null>(null);
  const isOrder = !file?.drawing && !file?.parts.distinct;
  const choose = async (pen: PenView, role: Role) => {
    if (await onCorrect({ layers: { [pen.key]: role } })) rememberRole(pen, role);
  };
  return (
    <Dialog wide coversToasts title={name} actions={children}>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      {!file && !problem && <progress aria-label="Reading the file" />}
      {file && (
        <div class={isOrder ? undefined : "import-columns"}>
          <div class="stack">
            {file.drawing && (
              <DrawingPicture
                key={`${file.unit} ${file.scale}`}
                drawing={file.drawing}
                highlighted={highlighted}
                onPoint={setHighlighted}
                onChoose={choose}
                onPick={onPick}
              />
            )}
            <Warnings warnings={file.warnings} />
            {!file.drawing && !isOrder && <FoundParts parts={file.parts} />}
            {isOrder && <p class="hint">Its rows order drawings. Press Columns to see what was read from each.</p>}
          </div>
          <div class="stack">
            {!isOrder && <Units file={file} onChange={(units) => onCorrect({ units })} />}
            {scale}
            {file.drawing && (
              <Pens
                pens={file.drawing.pens}
                highlighted={highlighted}
                onChoose={choose}
                onUse={onUse}
                onPoint={setHighlighted}
              />
            )}
            {file.drawing && <FoundParts parts={file.parts} />}
          </div>
        </div>
      )}
    </Dialog>
  );
}

function Units({ file, onChange }: { file: FileView; onChange: (units: string) => void }) {
  const unit = UNIT_NAMES[file.unit]?.toLowerCase() ?? `1 unit = ${file.unit}`;
  const own = file.chosen_unit ? "As in the file" : `${file.unit_in_doubt ? "Read as" : "As in the file:"} ${unit}`;
  const options = [["", own] as const, ...file.units.map((unit) => [unit, UNIT_NAMES[unit] ?? unit] as const)];
  return (
    <div class={file.unit_in_doubt ? "import-doubt" : undefined}>
      <Select
        label="Units of the file"
        help="Change this if the parts come in at the wrong size."
        value={file.chosen_unit}
        options={options}
        onChange={onChange}
      />
    </div>
  );
}
