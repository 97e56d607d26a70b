const KEY = "opennest.theme";
const root = document.documentElement;

// Blocked storage throws; the choice then lasts as long as the tab.
try {
  const kept = localStorage.getItem(KEY);
  if (kept) root.dataset.theme = kept;
} catch {}

/** Choosing the system's own theme goes back to following the system. */
export function switchTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  root.dataset.theme = next === system ? "" : next;
  try {
    localStorage.setItem(KEY, root.dataset.theme);
  } catch {}
}
