/** Bringing parts in: files, a pasted cut list, built-in shapes, and the way to each file's import view. */

import "./import.css";
import { signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { Button, IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { toast } from "../controls/toasts.tsx";
import { toastAll } from "../panels/warnings.tsx";
import { counted } from "../state/format.ts";
import { ask, nesting, revision, send, view } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { readsNames } from "./FromName.tsx";
import { inheritedRoles } from "./RememberedRoles.tsx";
import { rememberedRoles } from "./remembered.ts";

const ColumnsDialog = lazy("ColumnsDialog");
const DiscrepanciesDialog = lazy("DiscrepanciesDialog");
const FileDialog = lazy("FileDialog");
const RefusedFileDialog = lazy("RefusedFileDialog");
const PasteDialog = lazy("PasteDialog");
const ShapeDialog = lazy("ShapeDialog");

/** The parts list marks each file that needs a look, so few toasts are needed. */
const MAX_WARNING_TOASTS = 2;
/** The names of the job's files that have a doubt, or a warning that is not routine. */
const warnedFiles = signal<string[]>([]);
/** How many discrepancies are not settled, and the lists that no part leads to. */
const order = signal({ unsettled: 0, lists: [] as string[] });

/** Adds drawings and cut lists that were chosen or dropped, and shows their warnings and errors. */
export async function addFiles(files: File[]): Promise<void> {
  const reply = await send("importing.add_files", {
    files,
    remembered: rememberedRoles(),
    from_names: readsNames.value,
  });
  const { warned = [], refused = [], remarks = [], repeats = [] } = reply ?? {};
  const opening = (label: string, dialog: ComponentChildren) => [{ label, run: () => openDialog(dialog) }];
  toastAll(
    [
      ...remarks.map((message) => ({ message, actions: [] })),
      ...warned.map(({ name, warnings }) => {
        const more = warnings.length > 1 ? ` (and ${counted(warnings.length - 1, "more warning")})` : "";
        return { message: `${name}: ${warnings[0]}${more}`, actions: opening("Show", <FileDialog name={name} />) };
      }),
    ],
    "warning",
    MAX_WARNING_TOASTS,
  );
  for (const text of repeats) toast(`${text} If that was not meant, press Undo.`, "warning");
  toastAll(
    refused.map(({ name, data, message, can_show, has_columns }) => {
      const file = new File([data as BlobPart], name);
      if (can_show) return { message, actions: opening("Show", <RefusedFileDialog file={file} />) };
      return { message, actions: has_columns ? opening("Columns", <ColumnsDialog name={name} file={file} />) : [] };
    }),
    "error",
  );
}

/** Takes text that is pasted anywhere but into a field as a cut list. */
function takePaste(event: ClipboardEvent): void {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!text.trim() || document.querySelector("dialog[open]")) return;
  if (event.target instanceof Element && event.target.closest("input:not([type=file]), textarea")) return;
  event.preventDefault();
  openDialog(<PasteDialog pasted={text} />);
}

/** The Shape and Paste buttons. While they are shown, this also listens for pastes and keeps `warnedFiles` current. */
export function ImportTools() {
  useEffect(() => {
    document.addEventListener("paste", takePaste);
    return () => document.removeEventListener("paste", takePaste);
  }, []);
  const hasFiles = view.value.parts.some(({ source }) => source);
  useEffect(() => {
    if (!hasFiles) {
      order.value = { unsettled: 0, lists: [] };
      return;
    }
    ask("importing.warned").then(({ names, remembered, discrepancies, orders }) => {
      order.value = { unsettled: discrepancies.length, lists: orders };
      inheritedRoles.value = remembered;
      warnedFiles.value = names;
    }, console.warn);
  }, [hasFiles, nesting.value || revision.value]);
  return (
    <>
      <Button title="A rectangle, disc, flange or other shape" onClick={() => openDialog(<ShapeDialog />)}>
        Shape
      </Button>
      <Button title="Paste a cut list from a spreadsheet" onClick={() => openDialog(<PasteDialog />)}>
        Paste
      </Button>
    </>
  );
}

/** The note above the parts on an order: what is to be settled, or else the way to its list. */
export function OrderNote() {
  const { unsettled, lists } = order.value;
  if (unsettled)
    return (
      <p class="caution">
        This may not be what was ordered: {counted(unsettled, "thing")} to check.{" "}
        <Button kind="link" onClick={() => openDialog(<DiscrepanciesDialog />)}>
          Review the order
        </Button>
      </p>
    );
  if (!lists.length) return null;
  return (
    <p class="hint">
      Ordered by{" "}
      {lists.map((name) => (
        <Button
          key={name}
          kind="link"
          title="Shows how it was read"
          onClick={() => openDialog(<FileDialog name={name} />)}
        >
          {name}
        </Button>
      ))}
    </p>
  );
}

/** The button in a part's row that opens the import view of its file. */
export function PartSource({ part }: { part: number }) {
  const name = view.value.parts[part]?.source;
  if (!name) return null;
  const warned = warnedFiles.value.includes(name);
  return (
    <span class={warned ? "import-warned" : "import-source"}>
      <IconButton
        icon={warned ? "warning" : "file"}
        label={warned ? `Warnings of ${name}` : `How ${name} was read`}
        onClick={() => openDialog(<FileDialog name={name} part={part} />)}
      />
    </span>
  );
}
