/** Modal dialogs, of which one is open at a time. */

import { signal } from "@preact/signals";
import { type ComponentChildren, Fragment } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button, IconButton } from "./Button.tsx";
import { Toasts } from "./toasts.tsx";

const shown = signal<ComponentChildren>(null);
const openCount = signal(0);
let lastKey = 0;
let returnTo: ComponentChildren;

/** Shows a component that renders a `Dialog`, in place of any that is open. Closing it shows `next`, if given. */
export function openDialog(dialog: ComponentChildren, next?: ComponentChildren): void {
  returnTo = next;
  shown.value = <Fragment key={lastKey++}>{dialog}</Fragment>;
}

/** Closes the dialog that is open, if any. */
export function closeDialog(): void {
  if (returnTo) openDialog(returnTo);
  else shown.value = null;
}

/** Shows the open dialog, or else the toasts. Nothing outside a dialog can be pressed, so it shows them itself. */
export function DialogAndToasts() {
  return (
    <>
      {shown.value}
      {openCount.value === 0 && <Toasts />}
    </>
  );
}

interface DialogProps {
  title: string;
  wide?: boolean;
  /** Whether toasts from before it opened wait until it closes, since its picture needs the room. */
  coversToasts?: boolean;
  /** The buttons at the foot. */
  actions?: ComponentChildren;
  onClose?: () => void;
  children: ComponentChildren;
}

/** A dialog with a title and a close button. It is open, and modal, for as long as it is rendered. */
export function Dialog({ title, wide, coversToasts, actions, onClose = closeDialog, children }: DialogProps) {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    element.current?.showModal();
    openCount.value++;
    return () => {
      openCount.value--;
      queueMicrotask(() => opener instanceof HTMLElement && opener.focus());
    };
  }, []);
  return (
    <dialog ref={element} class={wide ? "framed wide" : "framed"} aria-labelledby={id} onClose={() => onClose()}>
      <div class="dialog-head">
        <h2 id={id}>{title}</h2>
        <IconButton icon="close" label="Close" onClick={onClose} />
      </div>
      <div class="dialog-body">{children}</div>
      {actions && <div class="dialog-foot">{actions}</div>}
      <Toasts onlyNew={coversToasts} />
    </dialog>
  );
}

/** The button that closes a dialog whose changes have all been made already. */
export function Done() {
  return (
    <Button kind="primary" onClick={closeDialog}>
      Done
    </Button>
  );
}
