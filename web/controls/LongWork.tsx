/** The progress of long work, with its Stop. It stands with the toasts, so that it can be pressed in a dialog too. */

import { signal } from "@preact/signals";

/** A command that is taking long. `share` is null until Python can tell how much is done. */
export interface Work {
  what: string;
  share: number | null;
  /** Whether stopping it starts Python again, which keeps the job but not its history. */
  stopClearsUndo: boolean;
  stop(): void;
}

/** The long work that is under way, oldest first. */
export const longWork = signal<readonly Work[]>([]);

/** A row for each piece of long work. */
export function LongWork() {
  return (
    <>
      {longWork.value.map(({ what, share, stopClearsUndo, stop }) => (
        <div key={what} class="long-work">
          <div>
            <p role="status">{what}…</p>
            {share === null ? <progress aria-label={what} /> : <progress key="share" aria-label={what} value={share} />}
            {stopClearsUndo && <p class="hint">Stop keeps the job, but clears Undo.</p>}
          </div>
          <button type="button" aria-label={`Stop ${what.toLowerCase()}`} onClick={stop}>
            Stop
          </button>
        </div>
      ))}
    </>
  );
}
