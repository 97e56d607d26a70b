import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon, type IconName } from "./Icon.tsx";

const EDGE_PX = 6;

interface Props {
  label: string;
  /** With an icon, the label is not drawn. */
  icon?: IconName;
  disabled?: boolean;
  /** Buttons; pressing one closes the menu. */
  children: ComponentChildren;
}

export function Menu({ label, icon, disabled, children }: Props) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState(false);

  useLayoutEffect(() => {
    if (!open || !button.current || !list.current) return;
    const { right, top, bottom } = button.current.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = list.current;
    const fitsBelow = bottom + offsetHeight + 2 * EDGE_PX < innerHeight;
    style.left = `${Math.max(EDGE_PX, right - offsetWidth)}px`;
    style.top = `${Math.max(EDGE_PX, fitsBelow ? bottom + EDGE_PX : top - offsetHeight - EDGE_PX)}px`;
  }, [open]);

  return (
    <>
      <button
        ref={button}
        type="button"
        class={icon ? "quiet square" : "quiet"}
        popovertarget={id}
        aria-label={label}
        title={icon && label}
        disabled={disabled}
      >
        {!icon && label}
        <Icon name={icon ?? "down"} />
      </button>
      <div
        ref={list}
        id={id}
        class="menu"
        popover="auto"
        onToggle={(event) => setOpen(event.newState === "open")}
        onClickCapture={(event) => (event.target as Element).closest("button") && list.current?.hidePopover()}
      >
        {open && children}
      </div>
    </>
  );
}
