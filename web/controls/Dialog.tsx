import { signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { IconButton } from "./Button.tsx";

const shown = signal<ComponentChildren>(null);

/** Shows a component that renders a `Dialog`, in place of any that is open. */
export function openDialog(dialog: ComponentChildren): void {
  shown.value = dialog;
}

export function closeDialog(): void {
  shown.value = null;
}

export function OpenDialog() {
  return <>{shown.value}</>;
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
    return () => queueMicrotask(() => opener instanceof HTMLElement && opener.focus());
  }, []);
  return (
    <dialog ref={element} class={wide ? "framed wide" : "framed"} aria-labelledby={id} onClose={() => onClose()}>
      <div class="dialog-head">
        <h2 id={id}>{title}</h2>
        <IconButton icon="close" label="Close" onClick={onClose} />
      </div>
      <div class="dialog-body">{children}</div>
      {actions && <div class="dialog-foot">{actions}</div>}
    </dialog>
  );
}
