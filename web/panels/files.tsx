/** Files in and out of the page. */

import { useEffect, useState } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { closeDialog, Dialog, openDialog } from "../controls/Dialog.tsx";
import { download } from "../controls/download.ts";
import { dismissToasts, toastError } from "../controls/toasts.tsx";
import type { ExportFormatName } from "../generated/messages.ts";
import { filesInFolders } from "../import/folders.ts";
import { addFiles } from "../import/index.tsx";
import { addFonts, FONT_FILE } from "../lettering/fonts.ts";
import { rackWarnings } from "../library/index.tsx";
import { counted } from "../state/format.ts";
import { mode, send } from "../state/job.ts";
import { rememberedUnits } from "../state/units.ts";
import { beginAnotherJob } from "../storage/index.tsx";
import { SharePageDialog } from "../storage/Prices.tsx";
import { leadTo } from "./leading.tsx";
import { toastAll, withActions } from "./warnings.tsx";

const JOB_FILE = /\.(opennest|html?|json)$/i;
const MAX_ERRORS_SHOWN = 5;

/** Starts an empty job, with the same stock and machine. */
export function newJob(): void {
  dismissToasts();
  beginAnotherJob();
  mode.value = "layout";
  send("new_job", { units: rememberedUnits() });
}

/** Opens the example job. */
export function openExample(): void {
  beginAnotherJob();
  send("open_example", { units: rememberedUnits() ?? "mm" });
}

/** Opens the job in the first of these files. */
export async function openJob(files: File[]): Promise<void> {
  beginAnotherJob();
  await send("open_job", { files });
}

/** Takes files that were chosen or dropped. A job is opened, and drawings, lists and fonts are added to the job. */
export async function takeFiles(files: File[]): Promise<void> {
  const [job, ...otherJobs] = files.filter(({ name }) => JOB_FILE.test(name));
  const drawings = files.filter(({ name }) => !JOB_FILE.test(name) && !FONT_FILE.test(name));
  const fonts = files.filter(({ name }) => FONT_FILE.test(name));
  for (const { name } of otherJobs) toastError(`${name} was left out: only one job can be open at a time.`);
  await Promise.all([
    job && openJob([job]),
    fonts.length > 0 && addFonts(fonts),
    drawings.length > 0 && addFiles(drawings),
  ]);
}

/** Takes dropped files and folders. */
async function takeDropped(dropped: DataTransfer): Promise<void> {
  const items = [...dropped.items].filter(({ kind }) => kind === "file");
  const folders = items.flatMap((item) => item.webkitGetAsEntry() ?? []).filter(({ isDirectory }) => isDirectory);
  const loose = [...dropped.files].filter((file) => !folders.some(({ name }) => name === file.name));
  if (!folders.length) return takeFiles(loose);
  try {
    const files = [...loose, ...(await filesInFolders(folders))];
    await (files.length ? addFiles(files) : toastError("The folder has no files in it."));
  } catch (error) {
    toastError((error as Error).message);
  }
}

/** Downloads the job file. */
export async function saveJob(): Promise<void> {
  const reply = await send("exporting.job_file");
  if (reply) download(reply.name, reply.data);
}

/** Downloads the layout, or one sheet of it. If it has errors, the user is asked first. */
export async function exportAs(
  to: ExportFormatName,
  options: { sheet?: number; despite_errors?: boolean; prices?: boolean } = {},
): Promise<void> {
  const reply = await send("exporting.files", { to, ...options });
  if (!reply) return;
  if ("errors" in reply) {
    const exportAnyway = () => exportAs(to, { ...options, despite_errors: true });
    return openDialog(<ErrorsDialog errors={reply.errors} onConfirm={exportAnyway} />);
  }
  if ("prices" in reply)
    return openDialog(
      <SharePageDialog held={reply.prices} onShare={(prices) => exportAs(to, { ...options, prices })} />,
    );
  toastAll([...rackWarnings(), ...withActions(reply.warnings)]);
  download(reply.name, reply.data);
}

/** Lists a layout's errors, and asks whether to download it all the same. */
export function ErrorsDialog({ errors, onConfirm }: { errors: string[]; onConfirm: () => void }) {
  const anyway = () => {
    closeDialog();
    onConfirm();
  };
  const showFirst = () => {
    closeDialog();
    setTimeout(() => leadTo("finding"));
  };
  const actions = (
    <>
      <Button kind="danger" onClick={anyway}>
        Download anyway
      </Button>
      <Button onClick={showFirst}>Show me</Button>
      <Button kind="primary" onClick={closeDialog}>
        Go back
      </Button>
    </>
  );
  return (
    <Dialog title={`This layout has ${counted(errors.length, "error")}`} actions={actions}>
      <p>Cut as it is, it would spoil parts or run off the stock. Move the red parts, or press Nest again.</p>
      <ul class="error-list">
        {errors.slice(0, MAX_ERRORS_SHOWN).map((error, index) => (
          <li key={index}>{error}</li>
        ))}
        {errors.length > MAX_ERRORS_SHOWN && <li>And {errors.length - MAX_ERRORS_SHOWN} more.</li>}
      </ul>
    </Dialog>
  );
}

/** Takes files that are dropped anywhere on the page. */
export function DropCover() {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const on = (type: "dragenter" | "dragleave" | "dragover" | "drop", handle?: (dropped: DataTransfer) => void) =>
      addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        handle?.(event.dataTransfer);
      });
    on("dragenter", () => setDepth((now) => now + 1));
    on("dragleave", () => setDepth((now) => Math.max(0, now - 1)));
    on("dragover");
    on("drop", (dropped) => {
      setDepth(0);
      takeDropped(dropped);
    });
  }, []);
  return depth > 0 ? <div class="drop-cover">Drop drawings, cut lists, a ZIP, a folder or a job</div> : null;
}
