import { MM_PER_INCH, rounded, unitName } from "../state/format.ts";

export function formatFeed(mmPerMinute: number): string {
  return unitName.value === "in"
    ? `${rounded(mmPerMinute / MM_PER_INCH, 1)} in/min`
    : `${rounded(mmPerMinute, 0)} mm/min`;
}

/** A length of travel, in metres or feet. */
export function formatTravel(mm: number): string {
  return unitName.value === "in" ? `${(mm / MM_PER_INCH / 12).toFixed(1)} ft` : `${(mm / 1000).toFixed(2)} m`;
}

export function formatTime(seconds: number): string {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const twoDigits = (count: number) => String(count).padStart(2, "0");
  return `${hours ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}

export function formatMoney(amount: number): string {
  return amount.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
}
