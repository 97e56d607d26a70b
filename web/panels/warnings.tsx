/** Shows several warnings at once, so that none pushes another out of sight. */

import { closeDialog, Dialog, Done, openDialog } from "../controls/Dialog.tsx";
import { Actions, actionsOf, type Warning } from "../controls/links.tsx";
import { toast } from "../controls/toasts.tsx";
import type { WarningView } from "../generated/messages.ts";
import { counted } from "../state/format.ts";

const MAX_TOASTS = 3;

/** Returns Python's warnings with a button for each of their links. */
export function withActions(warnings: WarningView[]): Warning[] {
  return warnings.map(({ message, links }) => ({ message, actions: actionsOf(links) }));
}

/** Shows each warning as a toast. If there are more than `most`, the last toast opens a list of them all. */
export function toastAll(warnings: Warning[], kind: "warning" | "error" = "warning", most = MAX_TOASTS): void {
  const shown = warnings.length > most ? warnings.slice(0, most - 1) : warnings;
  if (shown !== warnings) {
    const run = () => openDialog(<WarningsDialog warnings={warnings} kind={kind} />);
    toast(`And ${counted(warnings.length - shown.length, `more ${kind}`)}.`, kind, { label: "Show all", run });
  }
  // The newest toast stands at the top, which is the place for the first warning.
  for (const { message, actions } of [...shown].reverse()) toast(message, kind, ...actions);
}

/** Lists warnings, each with its buttons. */
export function WarningsDialog({ warnings, kind = "warning" }: { warnings: Warning[]; kind?: "warning" | "error" }) {
  return (
    <Dialog title={counted(warnings.length, kind)} coversToasts actions={<Done />}>
      <ul class="warning-list">
        {warnings.map(({ message, actions }, index) => (
          <li key={index}>
            <p>{message}</p>
            <Actions actions={actions} before={closeDialog} />
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
