import { useEffect } from "preact/hooks";
import { IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { Section } from "../controls/Section.tsx";
import { formatLength, unitName } from "../state/format.ts";
import { send } from "../state/job.ts";
import { formatFeed } from "./format.ts";
import { MachineEditor } from "./MachineEditor.tsx";
import { keptMachines, type MachineSummary, machine, refreshMachine, watchMachines } from "./machines.ts";

export function MachinePanel() {
  useEffect(watchMachines, []);
  const shown = machine.value;
  const edit = () => openDialog(<MachineEditor />);
  return (
    <Section
      title="Machine"
      tools={<IconButton icon="sliders" label="Machine settings" disabled={!shown} onClick={edit} />}
    >
      {shown && <Picker shown={shown} />}
      {shown && (
        <p class={shown.suits ? "hint" : "hint misfit"}>
          {shown.suits ? "Settings for " : "No settings for this stock. Nearest: "}
          {shown.row_title}: {shown.process === "router" ? "tool" : "kerf"} {formatLength(shown.kerf)} {unitName.value},{" "}
          <span class="whole">{formatFeed(shown.feed)}</span>
          {shown.depth && `, through ${formatLength(shown.depth)} ${unitName.value}`}
        </p>
      )}
    </Section>
  );
}

function Picker({ shown }: { shown: MachineSummary }) {
  const kept = keptMachines.value;
  const isKept = kept.get(shown.name) === shown.toml;
  const value = shown.is_preset ? `preset:${shown.name}` : isKept ? `kept:${shown.name}` : "job";
  const choose = async (choice: string) => {
    const name = choice.slice(choice.indexOf(":") + 1);
    if (choice.startsWith("kept:")) await send("cutting_machine.restore", { name, toml: kept.get(name) });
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
      value={value}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {value === "job" && <option value="job">{shown.name} (this job's own)</option>}
      {kept.size > 0 && <optgroup label="My machines">{[...kept.keys()].map((name) => option("kept", name))}</optgroup>}
      <optgroup label="Built in">{shown.presets.map(([title, name]) => option("preset", name, title))}</optgroup>
    </select>
  );
}
