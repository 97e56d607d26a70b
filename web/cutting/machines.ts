/** The job's machine as Python describes it, and the user's own machines, which the browser stores as TOML. */

import { effect, signal, untracked } from "@preact/signals";
import { toast, toastError } from "../controls/toasts.tsx";
import type { MachineSummary } from "../generated/messages.ts";
import { ask, nesting, revision, sheetIndex } from "../state/job.ts";

const KEY_PREFIX = "opennest.machine.";
/** This is long enough that a run of edits is not held up by questions about the machine. */
const REFRESH_DELAY_MS = 120;

/** The job's machine, or null until Python has first described it. */
export const machine = signal<MachineSummary | null>(null);
/** The TOML of the user's machines, by name. Each is stored apart, so two tabs cannot undo each other's saving. */
export const savedMachines = signal(readSavedMachines());

function readSavedMachines(): Map<string, string> {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
    return new Map(keys.sort().map((key) => [key.slice(KEY_PREFIX.length), localStorage.getItem(key) ?? ""]));
  } catch {
    return new Map();
  }
}

/** Stores a machine, or removes it if `toml` is null. Returns whether the browser allowed that. */
export function saveMachine(name: string, toml: string | null): boolean {
  try {
    if (toml === null) localStorage.removeItem(KEY_PREFIX + name);
    else localStorage.setItem(KEY_PREFIX + name, toml);
  } catch {
    toastError("This browser's storage is full or blocked. Export the machine to keep it.");
    return false;
  }
  savedMachines.value = readSavedMachines();
  return true;
}

/** Asks Python for the job's machine, and returns it. */
export async function refreshMachine(): Promise<MachineSummary> {
  machine.value = await ask("cutting_machine.summary", { sheet: sheetIndex.peek() });
  return machine.value;
}

/** Stores the job's machine, as it is now, among the user's own. */
export async function saveJobsMachine(): Promise<void> {
  const { name, toml } = await refreshMachine();
  if (saveMachine(name, toml)) toast(`'${name}' is saved in this browser, under My machines.`);
}

/** Keeps both signals up to date, until the function that it returns is called. */
export function watchMachines(): () => void {
  const reread = () => {
    savedMachines.value = readSavedMachines();
  };
  addEventListener("storage", reread);
  const stop = effect(() => {
    void [revision.value, sheetIndex.value];
    if (nesting.value) return;
    // A failure here is Python's failure to start, which the page already shows.
    const timer = setTimeout(
      () => refreshMachine().catch(() => {}),
      untracked(() => machine.value) ? REFRESH_DELAY_MS : 0,
    );
    return () => clearTimeout(timer);
  });
  return () => {
    stop();
    removeEventListener("storage", reread);
  };
}
