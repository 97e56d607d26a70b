import type { ComponentChildren } from "preact";
import { Icon } from "./Icon.tsx";

/** A titled block of a side panel, with room for buttons beside the title. */
export function Section(props: { title: string; tools?: ComponentChildren; children: ComponentChildren }) {
  return (
    <section class="section" aria-label={props.title}>
      <div class="section-head">
        <h2>{props.title}</h2>
        {props.tools}
      </div>
      {props.children}
    </section>
  );
}

/** Settings that are one step away. */
export function More({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    <details class="more">
      <summary>
        <Icon name="right" />
        {label}
      </summary>
      <div class="stack">{children}</div>
    </details>
  );
}
