/** Follows the calls that Python has said may take long, and stops them. */

import type { Work } from "../controls/LongWork.tsx";
import type { ProgressMessage } from "../generated/messages.ts";

/** Work that ends sooner than this is never shown. */
const SHOWN_AFTER_MS = 400;
/** If Python is silent for this long after a Stop, it is held in one call, and its worker is ended. */
const MAX_SILENCE_MS = 3000;

/** Why a call that the user stopped has no reply. */
export class Stopped extends Error {}

interface Line {
  /** Asks Python to stop a call between its slices. */
  askToStop(id: number): void;
  /** Ends the worker, unless that would lose a change. Returns whether it did. */
  endWorker(): boolean;
  onChange(work: Work[]): void;
}

/** Returns what the line to Python tells of each call's progress, and of its end. */
export function followWork({ askToStop, endWorker, onChange }: Line) {
  const calls = new Map<number, { progress: ProgressMessage; isShown: boolean; timer: number }>();
  const stopping = new Set<number>();

  function show() {
    const shown = [...calls].filter(([, { isShown }]) => isShown);
    onChange(
      shown.map(([id, { progress }]) => ({
        what: stopping.has(id) ? "Stopping" : progress.what,
        share: progress.share,
        stopClearsUndo: !progress.in_slices,
        stop: () => stop(id),
      })),
    );
  }

  function stop(id: number) {
    const call = calls.get(id);
    if (!call || stopping.has(id)) return;
    stopping.add(id);
    // A call that is not in slices cannot hear a Stop, and would go on to change the job.
    if (!call.progress.in_slices && endWorker()) return;
    askToStop(id);
    const insist = () => {
      if (!endWorker()) call.timer = setTimeout(insist, MAX_SILENCE_MS);
    };
    call.timer = setTimeout(insist, MAX_SILENCE_MS);
    show();
  }

  return {
    progressed(progress: ProgressMessage) {
      const known = calls.get(progress.call_id);
      if (known) {
        known.progress = progress;
        return void (known.isShown && show());
      }
      const call = { progress, isShown: false, timer: 0 };
      call.timer = setTimeout(() => {
        call.isShown = true;
        show();
      }, SHOWN_AFTER_MS);
      calls.set(progress.call_id, call);
    },
    /** Forgets a call, and returns whether the user had stopped it. */
    ended(id: number): boolean {
      const call = calls.get(id);
      clearTimeout(call?.timer);
      calls.delete(id);
      if (call?.isShown) show();
      return stopping.delete(id);
    },
  };
}
