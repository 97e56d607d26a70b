// The job's machine as Python describes it, and the user's own machines, which the browser keeps as TOML.

import { effect, signal, untracked } from "@preact/signals";
import { toastError } from "../controls/toasts.tsx";
import { ask, nesting, revision, sheetIndex } from "../state/job.ts";

export interface MachineSummary {
  name: string;
  process: string;
  presets: [title: string, name: string][];
  is_preset: boolean;
  toml: string;
  file_name: string;
  /** The row that the sheet's material picks. */
  row: number;
  row_title: string;
  suits: boolean;
  kerf: number;
  feed: number;
  /** The thickness that a router cuts through. */
  depth: number | null;
}

const KEY_PREFIX = "opennest.machine.";
/** Long enough that a run of edits is not held up by questions about the machine. */
const SETTLE_MS = 120;

export const machine = signal<MachineSummary | null>(null);
/** By name. Each is a storage item of its own, so two tabs cannot undo each other's saving. */
export const keptMachines = signal(readKept());

function readKept(): Map<string, string> {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
    return new Map(keys.sort().map((key) => [key.slice(KEY_PREFIX.length), localStorage.getItem(key) ?? ""]));
  } catch {
    return new Map();
  }
}

/** Null forgets it. Returns whether the browser allowed it. */
export function keepMachine(name: string, toml: string | null): boolean {
  try {
    if (toml === null) localStorage.removeItem(KEY_PREFIX + name);
    else localStorage.setItem(KEY_PREFIX + name, toml);
  } catch {
    toastError("This browser's storage is full or blocked. Export the machine to keep it.");
    return false;
  }
  keptMachines.value = readKept();
  return true;
}

export async function refreshMachine(): Promise<MachineSummary> {
  machine.value = await ask<MachineSummary>("cutting_machine.summary", { sheet: sheetIndex.peek() });
  return machine.value;
}

/** Keeps both signals up to date, until the function that it returns is called. */
export function watchMachines(): () => void {
  const reread = () => {
    keptMachines.value = readKept();
  };
  addEventListener("storage", reread);
  const stop = effect(() => {
    void [revision.value, sheetIndex.value];
    if (nesting.value) return;
    // A failure here is Python's failure to start, which the page already shows.
    const timer = setTimeout(() => refreshMachine().catch(() => {}), untracked(() => machine.value) ? SETTLE_MS : 0);
    return () => clearTimeout(timer);
  });
  return () => {
    stop();
    removeEventListener("storage", reread);
  };
}
