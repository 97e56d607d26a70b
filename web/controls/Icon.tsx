/** The page's icons. */

/** Each icon's strokes, as SVG path data on a grid of 20. */
const ICONS = {
  plus: "M10 4v12M4 10h12",
  minus: "M4 10h12",
  close: "M5 5l10 10M15 5L5 15",
  check: "M4 10.5l4 4L16 6",
  down: "M6 8l4 4 4-4",
  right: "M8 6l4 4-4 4",
  more: "M4.2 10h.6M9.7 10h.6M15.2 10h.6",
  undo: "M7 4L3.5 7.5 7 11M4 7.5h8a4.25 4.25 0 0 1 0 8.5H8",
  redo: "M13 4l3.5 3.5L13 11M16 7.5H8a4.25 4.25 0 0 0 0 8.5h4",
  file: "M5 2.5h6.5L15.5 6.5v11H5zM11 3v4h4",
  folder: "M2.5 5h5l2 2h8v9h-15z",
  download: "M10 3v10M6 9.5l4 4 4-4M3.5 17h13",
  share: "M10 13V3M6.5 6L10 2.5 13.5 6M4 10.5V17h12v-6.5",
  play: "M6 4l10 6-10 6z",
  pause: "M7 4v12M13 4v12",
  stop: "M5.5 5.5h9v9h-9z",
  sliders: "M3 6h8M15 6h2M3 14h2M9 14h8M13 4v4M7 12v4",
  help: "M10 2.5a7.5 7.5 0 1 0 .01 0M7.8 8a2.2 2.2 0 1 1 3.3 1.9c-.7.4-1.1.8-1.1 1.5M10 14v.1",
  theme: "M16.5 11.5a6.8 6.8 0 1 1-8-8 5.6 5.6 0 0 0 8 8z",
  pointer: "M5 3l10.5 7-4.7 1.2L8.5 16z",
  pan: "M10 2.5v15M2.5 10h15M8 4.5l2-2 2 2M8 15.5l2 2 2-2M4.5 8l-2 2 2 2M15.5 8l2 2-2 2",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  grid: "M3.5 3.5h5v5h-5zM11.5 3.5h5v5h-5zM3.5 11.5h5v5h-5zM11.5 11.5h5v5h-5z",
  zone: "M3.5 3.5h13v13h-13zM3.5 10L10 3.5M3.5 16.5l13-13M10 16.5l6.5-6.5",
  ruler: "M2.5 13.5l11-11 4 4-11 11zM5.5 10.5l2 2M8 8l1.3 1.3M10.5 5.5l2 2",
  magnet: "M4 3v8a6 6 0 0 0 12 0V3h-3.7v8a2.3 2.3 0 0 1-4.6 0V3zM4 6.5h3.7M12.3 6.5H16",
  align: "M3.5 2.5v15M6.5 5h10v3.5h-10zM6.5 11.5h6V15h-6z",
  letter: "M4 16.5L10 3.5l6 13M6.2 12h7.6",
  pair: "M3 4h11L3 13zM17 7v9H6z",
  turnLeft: "M3.5 3.5V8H8M4 8a6.3 6.3 0 1 1 .4 5",
  turnRight: "M16.5 3.5V8H12M16 8a6.3 6.3 0 1 0-.4 5",
  mirror: "M10 2.5v15M7.5 6v9h-5zM12.5 6v9h5z",
  copy: "M7.5 7.5h9v9h-9zM4.5 12.5h-1v-9h9v1",
  pin: "M7 3h6M8 3v5l-3 4h10l-3-4V3M10 12v5.5",
  trash: "M3.5 5.5h13M8 5.5V3h4v2.5M5 5.5L6 17h8l1-11.5",
  slideLeft: "M3.5 4v12M17 10H7M10.5 6.5L7 10l3.5 3.5",
  slideRight: "M16.5 4v12M3 10h10M9.5 6.5L13 10l-3.5 3.5",
  slideUp: "M4 3.5h12M10 17V7M6.5 10.5L10 7l3.5 3.5",
  slideDown: "M4 16.5h12M10 3v10M6.5 9.5L10 13l3.5-3.5",
  warning: "M10 3l8 13.5H2zM10 8.5v3.5M10 14.2v.1",
  error: "M10 2.5a7.5 7.5 0 1 0 .01 0M10 6v5M10 13.8v.1",
} as const;

/** The name of any icon. */
export type IconName = keyof typeof ICONS;

/** An icon, hidden from screen readers: whatever holds it must have a name. */
export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}
