/** What follows a press. Exactly one of `click`, `drop` and `cancel` ends it. */
export interface Gesture {
  /** Not called until the pointer has moved further than a hand shakes. */
  move?: (event: PointerEvent) => void;
  drop?: (event: PointerEvent) => void;
  click?: (event: PointerEvent) => void;
  /** By Escape, a second finger, or the browser. */
  cancel?: () => void;
}

const SHAKE_PX = { mouse: 3, touch: 8 };

let isDragging = false;

/** For `onTouchMove`. Chromium otherwise takes a quick drag for a fling, and swallows the next tap to stop it. */
export function keepFromFlinging(event: TouchEvent): void {
  if (event.cancelable && (isDragging || event.touches.length > 1)) event.preventDefault();
}

/** Follows the pressed pointer over the whole window. Gives a function that cancels the gesture. */
export function follow(press: PointerEvent, gesture: Gesture): () => void {
  const listeners = new AbortController();
  const options = { signal: listeners.signal, capture: true };
  const shake = press.pointerType === "mouse" ? SHAKE_PX.mouse : SHAKE_PX.touch;
  let moved = false;
  listeners.signal.onabort = () => (isDragging = false);

  const cancel = () => {
    if (listeners.signal.aborted) return;
    listeners.abort();
    gesture.cancel?.();
  };
  const on = (type: "pointermove" | "pointerup" | "pointercancel", handle: (event: PointerEvent) => void) =>
    addEventListener(type, (event) => event.pointerId === press.pointerId && handle(event), options);

  on("pointermove", (event) => {
    moved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > shake;
    isDragging = moved;
    if (moved) gesture.move?.(event);
  });
  on("pointerup", (event) => {
    listeners.abort();
    (moved ? gesture.drop : gesture.click)?.(event);
  });
  on("pointercancel", cancel);
  addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      cancel();
    },
    options,
  );
  return cancel;
}
