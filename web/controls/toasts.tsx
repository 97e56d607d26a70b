/** Toasts: short messages that show for a while, in room of their own below the parts list or a dialog. */

import { signal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { IconButton } from "./Button.tsx";
import { Icon } from "./Icon.tsx";
import { LongWork } from "./LongWork.tsx";
import { type Action, Actions } from "./links.tsx";

interface Toast {
  text: string;
  kind: "notice" | "warning" | "error";
  actions: Action[];
}

const MAX_SHOWN = 6;
/** A graver message stays longer. One with a button stays at least as long as a warning. */
const SHOWN_MS = { notice: 5000, warning: 12_000, error: 20_000 };
const toasts = signal<Toast[]>([]);

function dismiss(gone: Toast): void {
  toasts.value = toasts.value.filter((other) => other !== gone);
}

/** Removes every toast, for when what they spoke of has passed. */
export function dismissToasts(): void {
  toasts.value = [];
}

/** Shows a message, in place of any with the same text. Each action gives it a button. */
export function toast(text: string, kind: Toast["kind"] = "notice", ...actions: Action[]): void {
  const added = { text, kind, actions };
  toasts.value = [...toasts.value.filter((other) => other.text !== text), added].slice(-MAX_SHOWN);
  // It stays while the user is reading it or reaching for its button.
  const expire = () =>
    document.querySelector(".toasts:is(:hover, :focus-within)") ? setTimeout(expire, SHOWN_MS.notice) : dismiss(added);
  setTimeout(expire, Math.max(SHOWN_MS[kind], actions.length ? SHOWN_MS.warning : 0));
}

/** Shows an error message. */
export function toastError(text: string): void {
  toast(text, "error");
}

/** The toasts, newest first. With `onlyNew`, it leaves out those that were already showing. */
export function Toasts({ onlyNew }: { onlyNew?: boolean }) {
  const earlier = useRef(onlyNew ? toasts.peek() : []).current;
  return (
    <div class="toasts">
      <LongWork />
      {toasts.value
        .filter((each) => !earlier.includes(each))
        .reverse()
        .map((shown) => (
          <div key={shown.text} class={`toast ${shown.kind}`} role={shown.kind === "error" ? "alert" : "status"}>
            <Icon name={shown.kind === "notice" ? "check" : shown.kind} />
            <div>
              <p>{shown.text}</p>
              <Actions actions={shown.actions} before={() => dismiss(shown)} />
            </div>
            <IconButton icon="close" label="Dismiss" onClick={() => dismiss(shown)} />
          </div>
        ))}
    </div>
  );
}
