/** The path through a job, at the top of the page. Python says how each step stands (`app/view_steps.py`). */

import type { ComponentChildren } from "preact";
import { Icon } from "../controls/Icon.tsx";
import { view } from "../state/job.ts";
import { leadTo, pointOut } from "./leading.tsx";

/** The steps' titles, in the order of the view's `steps`. */
export const STEP_TITLES = ["Parts", "Stock", "Machine", "Nest", "Cut"];
const STATES_IN_WORDS = { todo: "to do", done: "done", warning: "warning", error: "error" };

/** Goes to whatever a step needs next. */
export function goToStep(index: number): void {
  const step = view.value.steps[index];
  if (step) leadTo(step.target, step.index);
}

/** A link within the page. It leaves the address alone, since that may hold a shared job. */
function PageLink({ go, ...rest }: { go: () => void; children: ComponentChildren }) {
  const follow = (event: Event) => {
    event.preventDefault();
    go();
  };
  // biome-ignore lint/a11y/useValidAnchor: It moves the focus within the page, as a link does.
  return <a href="#app" onClick={follow} {...rest} />;
}

/** The five steps, each with how it stands and a link to what it needs. */
export function Steps() {
  const { steps } = view.value;
  const next = steps.findIndex(({ state }) => state !== "done");
  const firstError = steps.findIndex(({ state }) => state === "error");
  const told = firstError >= 0 ? firstError : next;
  return (
    <nav class="steps" aria-label="Steps of the job">
      <ol>
        {STEP_TITLES.map((title, index) => {
          const { state = "todo", text = "" } = steps[index] ?? {};
          return (
            <li key={title}>
              <PageLink data-step={state} aria-current={index === next ? "step" : undefined} go={() => goToStep(index)}>
                <span class="badge" aria-hidden="true">
                  {state === "todo" ? index + 1 : state === "done" ? <Icon name="check" /> : "!"}
                </span>
                <b>{title}</b>
                <span class="unseen">, {STATES_IN_WORDS[state]}: </span>
                <span class="hint">{text}</span>
              </PageLink>
            </li>
          );
        })}
      </ol>
      {/* A narrow screen has room for the words of only one step. */}
      <p class="hint" aria-hidden="true">
        {told >= 0 && `${STEP_TITLES[told]}: ${steps[told]?.text}`}
      </p>
    </nav>
  );
}

/** The page's first tab stops, which show only while they have the focus. */
export function SkipLinks() {
  return (
    <nav class="skip-links" aria-label="Skip links">
      <PageLink go={() => leadTo("nest")}>Skip to Nest</PageLink>
      <PageLink go={() => pointOut(document.querySelector(".steps a"))}>Skip to the steps</PageLink>
      <PageLink go={() => pointOut(document.querySelector("main button:enabled"))}>Skip to the sheet</PageLink>
    </nav>
  );
}
