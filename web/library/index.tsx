/** The stock library: what the rest of the page uses of it, with its styles. */

import "./library.css";
import { Button } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import type { Warning } from "../controls/links.tsx";
import { nesting, send, view } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { markAsCut } from "./CutDialog.tsx";
import { rackFile, rackStatus } from "./rack.ts";

const LibraryDialog = lazy("LibraryDialog");

/** Returns what the rack warns of, each with a button that opens the library. */
export function rackWarnings(): Warning[] {
  const open = { label: "Open the library", run: () => openDialog(<LibraryDialog />) };
  return rackStatus.value.warnings.map((message) => ({ message, actions: [open] }));
}

/** The foot of the stock panel: what the rack offers the job or warns of, and the buttons of the library. */
export function RackTools() {
  const { booked, warnings, offer } = rackStatus.value;
  return (
    <>
      {booked ? (
        <p class="hint">{[booked, ...warnings].join(" ")}</p>
      ) : (
        warnings.map((warning) => (
          <p key={warning} class="rack-warning" role="alert">
            {warning}
          </p>
        ))
      )}
      {offer && (
        <p class="hint">
          {offer}{" "}
          <Button kind="link" onClick={() => send("library.supply", { data: rackFile.value })}>
            Use the rack
          </Button>
        </p>
      )}
      <div class="columns">
        <Button title="The sheets and remnants on your rack" onClick={() => openDialog(<LibraryDialog />)}>
          Stock library
        </Button>
        <Button
          title="Take this job's sheets off the rack, and put its remnants on"
          disabled={nesting.value || !view.value.sheets.length}
          onClick={() => markAsCut()}
        >
          Mark as cut
        </Button>
      </div>
    </>
  );
}
