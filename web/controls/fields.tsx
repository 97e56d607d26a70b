/** The page's form fields. They hand on text as it was typed, and Python reads it. */

import { useEffect, useId, useRef, useState } from "preact/hooks";
import { formatLength, thicknessUnit, typedThickness, unitName } from "../state/format.ts";
import { type HelpProps, type HelpUnlessBare, useHelp } from "./Help.tsx";
import { toastError } from "./toasts.tsx";

interface FieldProps {
  label: string;
  value: string;
  /** Called on Enter, or on leaving the field. If it rejects, the text stays and the reason is shown. */
  onCommit: (text: string) => unknown;
  unit?: string;
  placeholder?: string;
  title?: string;
  disabled?: boolean;
  inputMode?: "numeric" | "decimal";
  /** Values to offer while the user types. */
  suggestions?: readonly string[];
  /** The name by which a step or a warning leads to it. */
  name?: string;
}

/** Commits what was being typed, before a press changes what the field is about. */
export function leaveField(): void {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

/** A text field that commits on Enter or on leaving it, and goes back to its value on Escape. */
export function Field(props: FieldProps & HelpUnlessBare) {
  const { label, value, onCommit, unit, bare, title, suggestions, help, picture, ...rest } = props;
  const [helpLine, helpId] = useHelp({ help, picture });
  const [draft, setDraft] = useState<string | null>(null);
  const [problem, setProblem] = useState("");
  const unsent = useRef(false);
  const id = useId();
  const reset = () => {
    setProblem("");
    if (!unsent.current) setDraft(null);
  };
  useEffect(reset, [value]);

  const commit = async (text: string) => {
    if (!unsent.current) return;
    unsent.current = false;
    try {
      // The value shown is rounded: sending it back would change the job.
      if (text !== value) await onCommit(text);
      reset();
    } catch (error) {
      // A bare field has no room for the reason.
      if (!bare) return setProblem((error as Error).message);
      toastError((error as Error).message);
      reset();
    }
  };

  return (
    <div class="field" title={title}>
      <label for={id} class={bare ? "unseen" : undefined}>
        {label}
      </label>
      <div class="field-box">
        <input
          id={id}
          type="text"
          autocomplete="off"
          spellcheck={false}
          value={draft ?? value}
          list={suggestions?.length ? `${id}-suggestions` : undefined}
          data-settled={draft === null || undefined}
          aria-invalid={problem ? true : undefined}
          aria-describedby={problem ? `${id}-problem` : helpId}
          onFocus={(event) => event.currentTarget.select()}
          onInput={(event) => {
            unsent.current = true;
            setDraft(event.currentTarget.value);
          }}
          onChange={(event) => commit(event.currentTarget.value)}
          onBlur={(event) => commit(event.currentTarget.value)}
          onKeyDown={(event) => {
            if (event.key === "Enter") commit(event.currentTarget.value);
            if (event.key !== "Escape" || draft === null) return;
            event.preventDefault();
            unsent.current = false;
            reset();
          }}
          {...rest}
        />
        {suggestions && (
          <datalist id={`${id}-suggestions`}>
            {suggestions.map((text) => (
              <option key={text} value={text} />
            ))}
          </datalist>
        )}
        {unit && <span class="unit">{unit}</span>}
      </div>
      {problem && (
        <p id={`${id}-problem`} class="problem" role="alert">
          {problem}
        </p>
      )}
      {helpLine}
    </div>
  );
}

type LengthFieldProps = Omit<FieldProps, "value" | "unit"> & { value: number | null } & HelpUnlessBare;

/** A field that shows millimetres in the job's units. Python reads its text with `session.parse_length`. */
export function LengthField({ value, ...rest }: LengthFieldProps) {
  return <Field value={formatLength(value)} unit={unitName.value} {...rest} />;
}

type ThicknessFieldProps = Omit<FieldProps, "value" | "unit"> & {
  of: { thickness_text: string };
} & HelpUnlessBare;

/** A field that shows a thickness as the shop says it: in inches, as a fraction or a gauge where it is one. */
export function ThicknessField({ of, ...rest }: ThicknessFieldProps) {
  const typed = typedThickness(of);
  return <Field value={typed} unit={thicknessUnit(typed)} {...rest} />;
}

interface SelectProps {
  label: string;
  value: string;
  options: readonly (readonly [value: string, text: string])[];
  onChange: (value: string) => void;
  title?: string;
}

/** A labelled list to choose from. */
export function Select({ label, value, options, onChange, title, bare, ...help }: SelectProps & HelpUnlessBare) {
  const [helpLine, helpId] = useHelp(help);
  const id = useId();
  return (
    <div class="field" title={title}>
      <label for={id} class={bare ? "unseen" : undefined}>
        {label}
      </label>
      <select id={id} aria-describedby={helpId} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
      {helpLine}
    </div>
  );
}

interface CheckProps extends HelpProps {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

/** A labelled check box. */
export function Check({ label, checked, onChange, ...help }: CheckProps) {
  const [helpLine, helpId] = useHelp(help);
  return (
    <div class="field">
      <label class="check">
        <input
          type="checkbox"
          aria-describedby={helpId}
          checked={checked}
          onChange={(event) => onChange(event.currentTarget.checked)}
        />
        {label}
      </label>
      {helpLine}
    </div>
  );
}
