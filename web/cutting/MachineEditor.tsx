/** The dialog of the machine's settings. Its pages come from Python (`opennest/app/commands/cutting_form.py`). */

import { useEffect, useState } from "preact/hooks";
import { Button, FileButton, IconButton } from "../controls/Button.tsx";
import { Dialog, Done } from "../controls/Dialog.tsx";
import { download } from "../controls/download.ts";
import { Check, Field, Select } from "../controls/fields.tsx";
import { HelpGroup } from "../controls/Help.tsx";
import type { FormField, FormPage, MachineForm } from "../generated/messages.ts";
import { pointOut } from "../panels/leading.tsx";
import { ask, revision, send } from "../state/job.ts";
import { DialectEditor } from "./DialectEditor.tsx";
import { machine, refreshMachine, savedMachines, saveJobsMachine, saveMachine } from "./machines.ts";

const DIALECT_PAGE = { name: "dialect", title: "Post-processor" };

interface MachineEditorProps {
  firstPage?: string;
  /** The row of the cut chart to start on. It is otherwise that of the shown sheet. */
  firstRow?: number;
  /** The key of a setting to go to. That of a row has no "rows.N." before it. */
  setting?: string;
}

/** Returns the page and the field of a setting. If that has no field as things stand, its group's page must do. */
function findSetting({ pages, row }: MachineForm, setting: string): [page?: string, key?: string] {
  for (const key of [setting, `rows.${row + 1}.${setting}`]) {
    const page = pages.find(({ groups }) => groups.some(({ fields }) => fields.some((field) => field.key === key)));
    if (page) return [page.name, key];
  }
  return [pages.find(({ name }) => setting.startsWith(`${name}.`))?.name];
}

/** Edits the job's machine. */
export function MachineEditor({ firstPage = "machine", firstRow, setting }: MachineEditorProps) {
  const [form, setForm] = useState<MachineForm>();
  const [pageName, setPageName] = useState(firstPage);
  const [row, setRow] = useState(firstRow ?? machine.peek()?.row ?? 0);
  useEffect(() => {
    send("cutting_machine.form", { row }).then((reply) => reply && setForm(reply));
  }, [revision.value, row]);
  useEffect(() => {
    if (!form || !setting) return;
    const [name, key] = findSetting(form, setting);
    if (name) setPageName(name);
    // The field is there once its page has been drawn.
    setTimeout(() => pointOut(document.querySelector(`[data-setting="${key}"] :is(input, select)`)));
  }, [form === undefined]);
  const page = form?.pages.find(({ name }) => name === pageName);
  return (
    <Dialog title="Machine settings" wide actions={<MachineActions />}>
      {form && (
        <div class="machine-editor">
          <nav aria-label="Groups of settings">
            {[...form.pages, ...(machine.value?.process === "saw" ? [] : [DIALECT_PAGE])].map(({ name, title }) => (
              <Button key={name} kind="quiet" pressed={name === pageName} onClick={() => setPageName(name)}>
                {title}
              </Button>
            ))}
          </nav>
          <div class="stack machine-page" key={pageName}>
            {(pageName === "rows" || pageName === "leads") && <RowPicker form={form} onPick={setRow} />}
            {page ? <Groups page={page} row={form.row} /> : <DialectEditor key={form.dialect} {...form} />}
          </div>
        </div>
      )}
    </Dialog>
  );
}

function RowPicker({ form: { row, rows }, onPick }: { form: MachineForm; onPick: (row: number) => void }) {
  const add = () => send("cutting_machine.copy_row", { row }).then((done) => done && onPick(row + 1));
  return (
    <>
      <HelpGroup help="The stock's material and thickness choose among these.">
        <div class="row row-picker">
          <Select
            label="Settings for"
            help={null}
            value={String(row)}
            options={rows.map(([index, title]) => [String(index), title])}
            onChange={(index) => onPick(Number(index))}
          />
          <Button icon="plus" title="Starts as a copy of this one" onClick={add}>
            Add material
          </Button>
          <IconButton
            icon="trash"
            label="Remove this material"
            disabled={rows.length < 2}
            onClick={() => send("cutting_machine.remove_row", { row })}
          />
        </div>
      </HelpGroup>
      <p class="caution">Built-in feeds and powers are starting points: try them on scrap.</p>
    </>
  );
}

function Groups({ page, row }: { page: FormPage; row: number }) {
  return (
    <>
      {page.groups.map(({ title, fields }, index) => (
        <fieldset key={title || index}>
          {title && <legend>{title}</legend>}
          {fields.map((setting) => (
            <div
              key={setting.key}
              data-setting={setting.key}
              class={typeof setting.value === "boolean" ? "setting switch" : "setting"}
            >
              <Control {...setting} name={setting.key} />
            </div>
          ))}
        </fieldset>
      ))}
      {page.own_round_leads !== undefined && (
        <Check
          label="Round holes have leads of their own"
          help="Otherwise they take the same leads as other holes."
          checked={page.own_round_leads}
          onChange={(own) => send("cutting_machine.own_round_leads", { row, own })}
        />
      )}
    </>
  );
}

export function Control({ name, label, value, unit, choices, help }: FormField & { name: string }) {
  const change = (text: string) => send("cutting_machine.change", { key: name, text });
  if (typeof value === "boolean")
    return <Check label={label} help={help} checked={value} onChange={(on) => change(on ? "on" : "off")} />;
  if (choices.length) return <Select label={label} help={help} value={value} options={choices} onChange={change} />;
  return (
    <Field
      label={label}
      help={help}
      value={value}
      unit={unit}
      onCommit={(text) => ask("cutting_machine.change", { key: name, text })}
    />
  );
}

/** The buttons at the foot. Each asks Python for the machine anew, since a field may only just have been sent. */
function MachineActions() {
  const name = machine.value?.name ?? "";
  const importFile = async (files: File[]) => (await send("cutting_machine.load", { files })) && refreshMachine();
  const exportFile = () => send("cutting_machine.as_file").then((file) => file && download(file.file_name, file.toml));
  return (
    <>
      <FileButton label="Import machine" kind="quiet" icon="folder" onFiles={importFile} />
      <Button kind="quiet" icon="download" onClick={exportFile}>
        Export machine
      </Button>
      <span class="spacer" />
      {savedMachines.value.has(name) && (
        <Button kind="danger" onClick={() => saveMachine(name, null)}>
          Remove from my machines
        </Button>
      )}
      <Button onClick={saveJobsMachine}>Save to my machines</Button>
      <Done />
    </>
  );
}
