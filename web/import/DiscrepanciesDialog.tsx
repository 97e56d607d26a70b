/** The dialog that lists where the job may not be what was ordered. */

import { Button } from "../controls/Button.tsx";
import { Dialog, Done, openDialog } from "../controls/Dialog.tsx";
import { ask, revision, send } from "../state/job.ts";
import { FileDialog } from "./FileDialog.tsx";
import { useAnswer } from "./useAnswer.ts";

/** Lists each discrepancy under its file, until the user says that it is settled. */
export function DiscrepanciesDialog() {
  const { value } = useAnswer(() => ask("importing.warned"), [revision.value]);
  const discrepancies = value?.discrepancies ?? [];
  const files = [...new Set(discrepancies.map(({ file }) => file))];
  const actions = (
    <>
      <Button disabled={!files.length} onClick={() => send("importing.settle", { discrepancies })}>
        All are settled
      </Button>
      <span class="spacer" />
      <Done />
    </>
  );
  return (
    <Dialog title="Review the order" coversToasts actions={actions}>
      <p class="hint" role="status">
        {files.length || !value
          ? "Ask the customer, or add or change the part yourself. The quote and the programs warn until each is settled."
          : "Nothing is left to settle."}
      </p>
      {files.map((name) => (
        <section key={name}>
          {discrepancies.some(({ file, can_show }) => file === name && can_show) ? (
            <Button
              kind="link"
              title="Shows how it was read"
              onClick={() => openDialog(<FileDialog name={name} />, <DiscrepanciesDialog />)}
            >
              {name}
            </Button>
          ) : (
            <strong>{name}</strong>
          )}
          <ul class="import-discrepancies">
            {discrepancies
              .filter(({ file }) => file === name)
              .map((each, index) => (
                <li key={index}>
                  <p>{each.text}</p>
                  <Button icon="check" onClick={() => send("importing.settle", { discrepancies: [each] })}>
                    Settled
                  </Button>
                </li>
              ))}
          </ul>
        </section>
      ))}
    </Dialog>
  );
}
