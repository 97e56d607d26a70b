/** The buttons that lead from a warning to its part or field. Python says where (`app/view_warnings.py`). */

import { signal } from "@preact/signals";
import type { LinkView } from "../generated/messages.ts";
import { Button } from "./Button.tsx";

/** A button of a warning. */
export interface Action {
  label: string;
  run: () => void;
}

/** A warning with its buttons. */
export interface Warning {
  message: string;
  actions: Action[];
}

/** The link that was pressed last. `panels/leading.tsx` follows it, so that what shows a link needs no panel. */
export const pressedLink = signal<LinkView | null>(null);

/** Returns a button for each link. */
export function actionsOf(links: readonly LinkView[] = []): Action[] {
  return links.map((link) => ({ label: link.label, run: () => (pressedLink.value = { ...link }) }));
}

/** A row of a warning's buttons. `before` is called first when any is pressed. */
export function Actions({ actions, before }: { actions: Action[]; before?: () => void }) {
  if (!actions.length) return null;
  return (
    <div class="warning-actions">
      {actions.map(({ label, run }) => (
        <Button
          key={label}
          onClick={() => {
            before?.();
            run();
          }}
        >
          {label}
        </Button>
      ))}
    </div>
  );
}
