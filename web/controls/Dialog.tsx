import { signal } from "@preact/signals";
import { type ComponentChildren, Fragment } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button, IconButton } from "./Button.tsx";
import { Toasts } from "./toasts.tsx";

const shown = signal<ComponentChildren>(null);
const openCount = signal(0);
let opened = 0;

/** Shows a component that renders a `Dialog`, in place of any that is open. */
export function openDialog(dialog: ComponentChildren): void {
  shown.value = <Fragment key={opened++}>{dialog}</Fragment>;
}

export function closeDialog(): void {
  shown.value = null;
}

/** Nothing outside a modal dialog can be pressed, so the toasts move into one while it is open. */
export function DialogAndToasts() {
  return (
    <>
      {shown.value}
      {openCount.value === 0 && <Toasts />}
    </>
  );
}

interface Props {
  title: string;
  wide?: boolean;
  /** The buttons at the foot. */
  actions?: ComponentChildren;
  onClose?: () => void;
  children: ComponentChildren;
}

/** Open, and modal, for as long as it is rendered. */
export function Dialog({ title, wide, actions, onClose = closeDialog, children }: Props) {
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
      <Toasts />
    </dialog>
  );
}

export function Done() {
  return (
    <Button kind="primary" onClick={closeDialog}>
      Done
    </Button>
  );
}
