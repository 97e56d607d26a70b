/** The panel in which the job's machine is chosen. */

import { useEffect } from "preact/hooks";
import { Button, IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { Section } from "../controls/Section.tsx";
import type { MachineSummary } from "../generated/messages.ts";
import { ChartWarnings } from "../materials/ChartWarnings.tsx";
import { formatLength, unitName } from "../state/format.ts";
import { send, view } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { formatFeed } from "./format.ts";
import { machine, refreshMachine, savedMachines, saveMachine, watchMachines } from "./machines.ts";

const OperationsDialog = lazy("OperationsDialog");
const MachineEditor = lazy("MachineEditor");
const MachineSetupDialog = lazy("MachineSetupDialog");

/** Offers the built-in and saved machines, and says which kerf and feed the shown sheet gets. */
export function MachinePanel() {
  useEffect(watchMachines, []);
  const shown = machine.value;
  const edit = () => openDialog(<MachineEditor />);
  return (
    <Section
      title="Machine"
      hasHelp
      tools={
        <div class="row">
          <IconButton
            icon="plus"
            label="Set up a machine"
            disabled={!shown}
            onClick={() => openDialog(<MachineSetupDialog />)}
          />
          <IconButton
            icon="grid"
            label="Operations"
            title="Operations: each layer's speed, power, depth and tool"
            disabled={!shown}
            onClick={() => openDialog(<OperationsDialog />)}
          />
          <IconButton icon="sliders" label="Machine settings" disabled={!shown} onClick={edit} />
        </div>
      }
    >
      {shown && <Picker shown={shown} />}
      <p id="machine-help" class="hint help">
        Choose your kind of machine and its controller, or press + to set yours up. The kerf is the width of the cut,
        and the feed its speed.
        {shown?.post_verified && ` This one's G-code is verified ${shown.post_verified}.`}
      </p>
      {shown && (
        <p class={shown.suits_material ? "hint" : "hint misfit"}>
          {shown.suits_material ? "Settings for " : "No settings for this stock. Nearest: "}
          {shown.row_title}: {shown.process === "router" ? "tool" : "kerf"} {formatLength(shown.kerf)} {unitName.value},{" "}
          <span class="whole">{formatFeed(shown.feed)}</span>
          {shown.passes > 1 && `, ${shown.passes} passes`}
          {shown.depth && `, through ${formatLength(shown.depth)} ${unitName.value}`}
        </p>
      )}
      {shown && <Unsaved shown={shown} />}
      <ChartWarnings />
      {shown && shown.program_units !== view.value.units && (
        <p class="hint">Programs are written in {shown.program_units === "mm" ? "millimetres" : "inches"}.</p>
      )}
    </Section>
  );
}

/** Offers to save a change to one of the user's machines, which choosing another machine would otherwise lose. */
function Unsaved({ shown: { name, toml, is_preset } }: { shown: MachineSummary }) {
  const saved = savedMachines.value.get(name);
  if (is_preset || saved === undefined || saved === toml) return null;
  return (
    <p class="hint misfit">
      These settings differ from those in My machines.{" "}
      <Button kind="link" onClick={() => saveMachine(name, toml)}>
        Save them there
      </Button>
    </p>
  );
}

function Picker({ shown }: { shown: MachineSummary }) {
  const saved = savedMachines.value;
  const isSaved = saved.get(shown.name) === shown.toml;
  const value = shown.is_preset ? `preset:${shown.name}` : isSaved ? `saved:${shown.name}` : "job";
  const choose = async (choice: string) => {
    const name = choice.slice(choice.indexOf(":") + 1);
    if (choice.startsWith("saved:")) await send("cutting_machine.restore", { name, toml: saved.get(name) ?? "" });
    else await send("cutting_machine.choose", { name });
    await refreshMachine();
  };
  const option = (kind: string, name: string, title = name) => (
    <option key={name} value={`${kind}:${name}`}>
      {title}
    </option>
  );
  return (
    <select
      class="machine-picker"
      aria-label="Cut with"
      aria-describedby="machine-help"
      value={value}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {value === "job" && <option value="job">{shown.name} (this job's own)</option>}
      {saved.size > 0 && (
        <optgroup label="My machines">{[...saved.keys()].map((name) => option("saved", name))}</optgroup>
      )}
      {shown.verified.map(([words, names]) => (
        <optgroup key={words} label={`Built in, verified ${words}`}>
          {shown.presets
            .filter(([, name]) => names.includes(name))
            .map(([title, name]) => option("preset", name, title))}
        </optgroup>
      ))}
      <optgroup label="Saws">{shown.saws.map(([title, name]) => option("preset", name, title))}</optgroup>
    </select>
  );
}
