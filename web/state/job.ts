/** The page's one link to the job: it draws `view`, and changes it only by sending commands to Python. */

import { batch, computed, signal } from "@preact/signals";
import { fitSheet } from "../canvas/camera.ts";
import { longWork } from "../controls/LongWork.tsx";
import { actionsOf } from "../controls/links.tsx";
import { dismissToasts, toast } from "../controls/toasts.tsx";
import type { LinkView, Reply, ShapeView, SheetView } from "../generated/messages.ts";
import type { CallArgs, CommandName, ReplyOf } from "../runtime/commands.ts";
import { firstView, startPython } from "../runtime/index.ts";
import { Stopped } from "../runtime/long-work.ts";
import { hasStoredJob, startAutosave } from "../storage/jobs.ts";
import { applyUpdate, NO_VIEW, type View } from "./view.ts";

/** All that the page draws of the job. */
export const view = signal<View>(NO_VIEW);
/** How far Python has got with starting, or null once it is ready. */
export const loading = signal<{ share: number; what: string; failed?: true } | null>({ share: 0, what: "Starting" });
/** How many commands Python has not yet answered. */
export const pending = signal(0);
/** The progress of the running nest, from 0 to 1. */
export const nestShare = signal(0);
const nestsRequested = signal(0);
/** Whether a nest is running, or has been asked for. */
export const nesting = computed(() => nestsRequested.value > 0 || view.value.nesting);
/** A number that changes whenever the view does, for effects that must then ask Python again. */
export const revision = computed(() => view.value.revision);
/** Whether there is a job to draw yet. */
export const hasView = computed(() => view.value !== NO_VIEW);

/** Whether the middle of the page shows the layout or its toolpath. */
export const mode = signal<"layout" | "cutting">("layout");
/** The sheet that is shown. One past the last is a blank one, which joins the job when a part is put on it. */
export const sheetIndex = signal(0);
/** The stock of that blank sheet. */
export const blankStock = signal(0);
/** The indices of the selected placements, on the sheet that is shown. */
export const selection = signal<number[]>([]);

/** A roll with nothing on it has no length, so it is drawn this many times as long as it is high. */
const BLANK_ROLL_ASPECT = 2;

/** The sheet that is shown, which may be the blank one; undefined if the job has no stock. */
export const sheet = computed((): SheetView | undefined => {
  const { sheets, stock } = view.value;
  const index = stock[blankStock.value] ? blankStock.value : 0;
  const blank = stock[index];
  if (sheetIndex.value < sheets.length || !blank) return sheets[sheetIndex.value];
  const width = blank.width ?? BLANK_ROLL_ASPECT * blank.height;
  return {
    stock: index,
    width,
    height: blank.height,
    material: "",
    repeat: 1,
    utilisation: 0,
    placements: [],
    saw_cuts: [],
  };
});

/** Returns a part's shape, or an empty one for a part that has just been deleted. */
export function shapeOf(part: number): ShapeView {
  const { parts, shapes } = view.value;
  return (
    shapes[parts[part]?.shape ?? -1] ?? {
      body: "",
      marks: "",
      slits: "",
      worked: [],
      box: [0, 0, 1, 1],
      is_panel: false,
    }
  );
}

/** Shows a sheet, with these placements selected. */
export function showSheet(index: number, placements: number[] = []): void {
  batch(() => {
    sheetIndex.value = index;
    selection.value = placements;
  });
}

/** Acts on a command's reply, or on an event of a running nest. */
function applyReply(reply: Reply): void {
  batch(() => {
    if (reply.view) showView(applyUpdate(view.value, reply.view));
    if (reply.select) showSheet(reply.select.sheet, reply.select.placements);
    if (reply.fit) fitSheet();
    if (reply.share_done !== undefined) nestShare.value = reply.share_done;
  });
  if (reply.notice) toast(reply.notice);
  if (reply.layout_kept) {
    const run = () => startNest("nesting.start", { afresh: true });
    toast("Nothing better was found, so your layout is kept.", "notice", { label: "Nest afresh", run });
  }
  if (reply.problem) toast(reply.problem, "error", ...actionsOf(reply.links));
}

/** Shows a new view, and drops the selection if its indices may now mean other parts. */
function showView(next: View): void {
  const before = view.value.sheets;
  const index = sheetIndex.value;
  const partsOn = (shown?: SheetView) => shown?.placements.map(({ part }) => part).join();
  const followed = view.value.nesting ? sheetWithPinsOf(before[index], next.sheets, index) : index;
  view.value = next;
  if (followed !== index) showSheet(followed);
  else if (index >= next.sheets.length && next.sheets.length !== before.length)
    showSheet(Math.max(0, next.sheets.length - 1));
  else if (next.nesting || partsOn(before[index]) !== partsOn(next.sheets[index])) selection.value = [];
}

/** Returns the index at which a nest has put a sheet with pinned parts, or else its old one. */
function sheetWithPinsOf(shown: SheetView | undefined, sheets: SheetView[], index: number): number {
  const pinsOn = (each?: SheetView) =>
    each?.placements
      .flatMap(({ pin, part }) => (pin ? [`${part} ${pin}`] : []))
      .sort()
      .join();
  const pins = pinsOn(shown);
  if (!pins || pins === pinsOn(sheets[index])) return index;
  const found = sheets.findIndex((each) => pinsOn(each) === pins);
  return found < 0 ? index : found;
}

if (!hasStoredJob()) applyReply(firstView());

const python = startPython((share, what) => {
  if (loading.value) loading.value = { share, what };
});
python.onEvent(applyReply);
python.onWork((work) => {
  longWork.value = work;
});

/** Settles when the first job is open, or Python has failed to start. */
const started = startAutosave(python, applyReply).then(
  () => {
    loading.value = null;
  },
  (error: Error) => {
    loading.value = { share: 0, what: error.message, failed: true };
  },
);

/** Runs a command and draws its reply. If Python refuses it, this rejects with a sentence to show. */
export async function ask<Name extends CommandName, Given>(
  command: Name,
  ...args: CallArgs<Name, Given>
): Promise<ReplyOf<Name>> {
  pending.value++;
  try {
    return await query<Name, Given>(command, ...args);
  } finally {
    pending.value--;
  }
}

/** Asks Python something that changes nothing, as at every move of the pointer. The page does not count as busy. */
export async function query<Name extends CommandName, Given>(
  command: Name,
  ...args: CallArgs<Name, Given>
): Promise<ReplyOf<Name>> {
  await started;
  const reply = await python.call<Name, Given>(command, ...args);
  applyReply(reply);
  return reply;
}

/** Runs a command as `ask` does, but shows a refusal as a toast, and then gives undefined. */
export function send<Name extends CommandName, Given>(
  command: Name,
  ...args: CallArgs<Name, Given>
): Promise<ReplyOf<Name> | undefined> {
  return ask<Name, Given>(command, ...args).catch(
    (error: Error & { links?: LinkView[] }) =>
      void toast(error.message, error instanceof Stopped ? "notice" : "error", ...actionsOf(error.links)),
  );
}

/** Sends a command that starts a nest. The page counts as nesting from this moment, not from Python's reply. */
export async function startNest<Name extends CommandName, Given>(
  command: Name,
  ...args: CallArgs<Name, Given>
): Promise<void> {
  batch(() => {
    dismissToasts();
    nestsRequested.value++;
    nestShare.value = 0;
    mode.value = "layout";
  });
  await send<Name, Given>(command, ...args);
  nestsRequested.value--;
}
