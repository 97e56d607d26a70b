/** The guided set-up of a machine, in four short steps. Each change applies to the job at once. */

import { useEffect, useState } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { closeDialog, Dialog } from "../controls/Dialog.tsx";
import { download } from "../controls/download.ts";
import { Check, Field, LengthField, Select } from "../controls/fields.tsx";
import { toast } from "../controls/toasts.tsx";
import type { MachineSetup, MachineSummary, SequenceName } from "../generated/messages.ts";
import { formatLength, unitName } from "../state/format.ts";
import { ask, revision, send, view } from "../state/job.ts";
import { machine, refreshMachine, savedMachines, saveMachine } from "./machines.ts";
import { PowerTest } from "./PowerTest.tsx";
import { SawSetup } from "./SawSetup.tsx";

interface StepProps {
  setup: MachineSetup;
  shown: MachineSummary;
  /** Which of the test's materials is chosen. */
  material: number;
  onMaterial: (material: number) => void;
}

const STEPS = [
  ["Controller", ControllerStep],
  ["Bed", BedStep],
  ["Test cut", TestCutStep],
  ["Program", ProgramStep],
] as const;
const KINDS = [
  ["laser", "Laser"],
  ["plasma", "Plasma"],
  ["router", "Router"],
  ["waterjet", "Waterjet"],
  ["saw", "Saw"],
] as const;
const SEQUENCES: Record<SequenceName, string> = { header: "Header", pierce: "Pierce", footer: "Footer" };

const SEQUENCE_HELP: Record<SequenceName, string> = {
  header: "Written once, at the start of each program.",
  pierce: "Written at the start of each cut.",
  footer: "Written once, at the end.",
};

const change = (key: string) => (text: string) => ask("cutting_machine.change", { key, text });

/** Leads from the kind of machine to a measured kerf, and saves the machine in the browser. */
export function MachineSetupDialog() {
  const [setup, setSetup] = useState<MachineSetup>();
  const [step, setStep] = useState(0);
  const [material, setMaterial] = useState(0);
  useEffect(() => {
    if (view.value.is_sawn) refreshMachine().then(() => setSetup(undefined));
    else
      send("machine_setup.show", { material }).then((reply) => reply && refreshMachine().then(() => setSetup(reply)));
  }, [revision.value, material]);
  const Step = (STEPS[step] ?? STEPS[0])[1];
  const isLast = step === STEPS.length - 1;
  const finish = async () => {
    const { name, toml } = await refreshMachine();
    if (!saveMachine(name, toml)) return;
    closeDialog();
    toast(`'${name}' is saved in this browser, under My machines.`);
  };
  if (view.value.is_sawn && machine.value) {
    return (
      <Dialog
        title="Set up a machine"
        wide
        actions={
          <Button kind="primary" onClick={finish}>
            Save and finish
          </Button>
        }
      >
        <div class="stack machine-page">
          <SawSetup shown={machine.value} kinds={KINDS} />
        </div>
      </Dialog>
    );
  }
  const actions = (
    <>
      <Button disabled={!step} onClick={() => setStep(step - 1)}>
        Back
      </Button>
      <span class="spacer" />
      <Button kind={isLast ? "primary" : undefined} onClick={finish}>
        Save and finish
      </Button>
      {!isLast && (
        <Button kind="primary" onClick={() => setStep(step + 1)}>
          Next
        </Button>
      )}
    </>
  );
  return (
    <Dialog title="Set up a machine" wide actions={actions}>
      <div class="machine-editor machine-setup">
        <nav aria-label="Steps">
          {STEPS.map(([title], index) => (
            <Button key={title} kind="quiet" pressed={index === step} onClick={() => setStep(index)}>
              {`${index + 1}. ${title}`}
            </Button>
          ))}
        </nav>
        <div class="stack machine-page">
          {setup && machine.value && (
            <Step setup={setup} shown={machine.value} material={material} onMaterial={setMaterial} />
          )}
        </div>
      </div>
    </Dialog>
  );
}

function ControllerStep({ setup, shown, onMaterial }: StepProps) {
  const titles = new Map(shown.presets.map(([title, name]) => [name, title.replace(/^[^:]*: /, "")]));
  const ofKind = (process: string) => setup.built_in.filter((each) => each.process === process);
  const choose = (name = "") => {
    onMaterial(0);
    return send("cutting_machine.choose", { name });
  };
  const withPost = ofKind(shown.process).filter(({ post }) => post === setup.post);
  const current = withPost.find(({ name }) => name === shown.name) ?? withPost[0];
  return (
    <>
      <div class="columns">
        <Select
          label="Kind of machine"
          help="What does the cutting."
          value={shown.process}
          options={KINDS}
          onChange={(kind) => choose(kind === "saw" ? shown.saws[0]?.[1] : ofKind(kind)[0]?.name)}
        />
        <Select
          label="Controller"
          help="The program or board that runs your G-code. Choosing one starts from its built-in settings."
          value={current?.name ?? ""}
          options={ofKind(shown.process).map(({ name }) => [name, titles.get(name) ?? name])}
          onChange={choose}
        />
      </div>

      {setup.expects && (
        <p>
          <strong>Check that this is true of your machine.</strong> {setup.expects}
        </p>
      )}
      <p class="caution">{setup.checked} It has not run on a real machine, so run the first program in the air.</p>
      <Field
        label="What you call it"
        help={`It is listed by this name under My machines${savedMachines.value.has(shown.name) ? ", in place of the one that is there now" : ""}.`}
        value={shown.name}
        onCommit={change("name")}
      />
    </>
  );
}

function BedStep({ setup, shown }: StepProps) {
  return (
    <>
      <div class="columns">
        <LengthField
          label="Travel along X"
          help="Left to right. A program that would leave the bed is refused."
          placeholder="Not checked"
          value={setup.bed[0]}
          onCommit={change("bed_width")}
        />
        <LengthField
          label="Travel along Y"
          help="Front to back."
          placeholder="Not checked"
          value={setup.bed[1]}
          onCommit={change("bed_height")}
        />
      </div>

      <Select
        label="Programs are written in"
        help="Choose the units that the controller is set up in."
        value={shown.program_units}
        options={[
          ["mm", "Millimetres"],
          ["inch", "Inches"],
        ]}
        onChange={(text) => send("cutting_machine.change", { key: "units", text })}
      />

      {setup.touch_off !== null && (
        <Check
          label="Touch off: the torch finds the plate before each pierce"
          help="For a floating head or an ohmic probe. Leave it off if the controller does this itself."
          checked={setup.touch_off}
          onChange={(on) => send("cutting_machine.change", { key: "touch_off", text: on ? "on" : "off" })}
        />
      )}
      {setup.touch_off && (
        <LengthField
          label="Switch travel"
          help="How far the head goes on after the torch touches, until its switch trips. Measure it before the test cut: too small a value drags the torch on the plate."
          value={setup.switch_travel}
          onCommit={change("probe.switch_travel")}
        />
      )}
    </>
  );
}

function TestCutStep({ setup, shown, material, onMaterial }: StepProps) {
  const side = `${formatLength(setup.test_side)} ${unitName.value}`;
  return (
    <>
      <Select
        label="Material of the test"
        help="Each material and thickness has a kerf of its own, so test each one that you cut."
        value={String(material)}
        options={setup.test_materials.map((title, index) => [String(index), title])}
        onChange={(index) => onMaterial(Number(index))}
      />
      <p>
        Parts come out at their true size only if the width of the cut is right. It is now set to{" "}
        {formatLength(setup.kerf)} {unitName.value}. To measure it, cut this square of {side} from a piece of at least{" "}
        {setup.test_piece}, with X0 Y0 at its {setup.origin} corner.
      </p>
      <Problems setup={setup} />
      <div class="row">
        <Button
          icon="download"
          disabled={setup.faults.length > 0}
          onClick={() => download(setup.file_name, setup.program)}
        >
          Download the test cut
        </Button>
      </div>
      <div class="columns">
        <Field
          label="The square came out"
          help="Measure across both ways, away from the lead-in and any tabs, and type the mean. To measure again, download and cut the test again first."
          unit={unitName.value}
          inputMode="decimal"
          placeholder={formatLength(setup.test_side)}
          value=""
          onCommit={(width) => ask("machine_setup.measure", { width, material })}
        />
      </div>

      {shown.process === "laser" && <PowerTest material={material} />}
    </>
  );
}

function ProgramStep({ setup, material }: StepProps) {
  const changed = new Set(setup.changed_lines);
  return (
    <>
      <p class="hint">
        Most machines need no change here. A name in braces, such as {"{feed}"}, is filled in from the settings.
      </p>
      <div class="sequences">
        <div class="stack">
          {setup.sequences.map(([name, text]) => (
            <Sequence key={`${name} ${text}`} name={name} text={text} material={material} />
          ))}
          {setup.own_dialect && <Button onClick={() => change("dialect")("")}>Use the built-in post</Button>}
        </div>
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: It scrolls, so the keyboard must reach it. */}
        <section aria-label="The test cut's program" tabIndex={0}>
          {setup.program.split(/\r?\n/).map((line, index) => (
            <div key={index}>{changed.has(index) ? <mark>{line}</mark> : line}</div>
          ))}
        </section>
      </div>
      <Problems setup={setup} />
    </>
  );
}

function Sequence({ name, text, material }: { name: SequenceName; text: string; material: number }) {
  const [problem, setProblem] = useState("");
  const commit = (typed: string) =>
    ask("machine_setup.set_sequence", { name, text: typed, material }).then(
      () => setProblem(""),
      (error: Error) => setProblem(error.message),
    );
  return (
    <div class="field">
      <label for={`sequence-${name}`}>{SEQUENCES[name]}</label>
      <textarea
        id={`sequence-${name}`}
        spellcheck={false}
        wrap="off"
        rows={4}
        aria-describedby={`sequence-${name}-help`}
        defaultValue={text}
        onBlur={({ currentTarget: { value } }) => value !== text && commit(value)}
      />
      <p id={`sequence-${name}-help`} class="hint help">
        {SEQUENCE_HELP[name]}
      </p>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}

function Problems({ setup: { faults, notes } }: { setup: MachineSetup }) {
  return (
    <>
      {faults.length > 0 && (
        <p class="problem" role="alert">
          This program is not safe to run. {faults[0]}
        </p>
      )}
      {notes.length > 0 && <p class="caution">{notes.join(" ")}</p>}
    </>
  );
}
