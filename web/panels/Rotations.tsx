import { Field, Select } from "../controls/fields.tsx";
import { toastError } from "../controls/toasts.tsx";

const NAMED = [
  ["none", "None"],
  ["half", "0° and 180°"],
  ["quarter", "Every 90°"],
  ["free", "Any angle"],
] as const;
const FIRST_OWN_ANGLES = "0,45,90,135,180,225,270,315";

interface Props {
  value: string;
  onCommit: (text: string) => Promise<unknown>;
  /** Offers the empty value, in these words. */
  unset?: string;
}

function isOwn(value: string): boolean {
  return value !== "" && !NAMED.some(([name]) => name === value);
}

/** Empty for a part that follows the job. */
export function rotationsInWords(value: string): string {
  if (value === "none") return "never turned";
  return NAMED.find(([name]) => name === value)?.[1].toLowerCase() ?? (value && `${value.replaceAll(",", "°, ")}°`);
}

export function RotationsSelect({ value, onCommit, unset }: Props) {
  const own = isOwn(value) ? value : FIRST_OWN_ANGLES;
  return (
    <Select
      label="Rotations"
      title="The angles that parts may be placed at. 0° and 180° keeps the grain."
      value={value}
      options={[...(unset ? [["", unset] as const] : []), ...NAMED, [own, "Listed angles"]]}
      onChange={(chosen) => onCommit(chosen).catch((error: Error) => toastError(error.message))}
    />
  );
}

/** Shown only while the rotations are a list of the user's own. */
export function AnglesField({ value, onCommit }: Props) {
  return isOwn(value) ? <Field label="Angles" unit="°" value={value} onCommit={onCommit} /> : null;
}
