/** The simulator's controls, below the toolpath. */

import { IconButton } from "../controls/Button.tsx";
import type { MoveStyle } from "../generated/messages.ts";
import { formatLength } from "../state/format.ts";
import { formatTime } from "./format.ts";
import { type Program, pointOn, startOf } from "./program.ts";
import { cursor, playing, seekTime, speed, togglePlay, totalSeconds } from "./simulator.ts";

const SPEEDS = [1, 3, 10, 30, 100, 1000];
const SCRUBBER_STEPS = 2000;
const STROKE_LABELS: Record<MoveStyle, string> = {
  cut: "Cut",
  lead: "Lead",
  mark: "Mark",
  tab: "Over tab",
  up: "Rapid, head up",
  down: "Rapid, head down",
};

/** Plays, pauses and scrubs through the program. */
export function Player({ program }: { program: Program }) {
  const total = totalSeconds();
  const seconds = cursor.value?.seconds ?? total;
  return (
    <div class="player">
      <div class="row">
        <IconButton
          icon={playing.value ? "pause" : "play"}
          label={playing.value ? "Pause" : "Play"}
          title="Play or pause (Space)"
          onClick={togglePlay}
        />
        <input
          type="range"
          aria-label="Time in the program"
          aria-valuetext={formatTime(seconds)}
          max={SCRUBBER_STEPS}
          value={total ? Math.round((seconds / total) * SCRUBBER_STEPS) : 0}
          onInput={(event) => seekTime((event.currentTarget.valueAsNumber / SCRUBBER_STEPS) * total)}
        />
        <span class="clock">
          {formatTime(seconds)} / {formatTime(total)}
        </span>
        <select
          aria-label="Playing speed"
          value={speed.value}
          onChange={(event) => {
            speed.value = Number(event.currentTarget.value);
          }}
        >
          {SPEEDS.map((times) => (
            <option key={times} value={times}>
              {times}×
            </option>
          ))}
        </select>
      </div>
      <div class="row hint">
        <Legend program={program} />
        <Position program={program} />
      </div>
    </div>
  );
}

/** A sample in the key grows with its colours up to this many. */
const MAX_STRIPES_WIDE = 6;
const strokesIn = new WeakMap<Program, Set<MoveStyle>>();

/** Returns the style of a sample that shows these colours side by side. */
function stripes(colours: string[]) {
  const stops = colours.map((colour, k) => `${colour} 0 ${(100 * (k + 1)) / colours.length}%`);
  return { "--stripes": `linear-gradient(to right, ${stops})`, "--count": Math.min(colours.length, MAX_STRIPES_WIDE) };
}

/** Names each kind of stroke that this program has once, with all the colours that it is drawn in. */
function Legend({ program }: { program: Program }) {
  const used =
    strokesIn.get(program) ??
    new Set(program.moves.filter((_, k) => (program.move_inks[k] ?? -1) < 0).map((move) => move.stroke));
  strokesIn.set(program, used);
  const plain = Object.entries(STROKE_LABELS).filter(([stroke]) => used.has(stroke as MoveStyle));
  const coloursByCaption = new Map<string, Set<string>>();
  for (const [colour, caption] of program.inks) {
    const own = plain.filter(([, text]) => text === caption).map(([stroke]) => `var(--${stroke})`);
    coloursByCaption.set(caption, (coloursByCaption.get(caption) ?? new Set(own)).add(colour));
  }
  return (
    <ul class="key spacer">
      {[...coloursByCaption].map(([caption, colours]) => (
        <li key={caption} class="inks" style={stripes([...colours])}>
          {caption}
        </li>
      ))}
      {plain.map(
        ([stroke, text]) =>
          !coloursByCaption.has(text) && (
            <li key={stroke} class={stroke}>
              {text}
            </li>
          ),
      )}
      <li class="pierces">Pierce</li>
      {program.tabs.length > 0 && <li class="tab-pin">Tab</li>}
    </ul>
  );
}

/** The head's position as the controller would show it, from the program's origin. */
function Position({ program }: { program: Program }) {
  const at = cursor.value;
  const move = at && program.moves[at.index];
  if (!at || !move) return null;
  const [x, y] = pointOn(startOf(program, at.index), move, at.share);
  const zFrom = program.moves[at.index - 1]?.z ?? 0;
  return (
    <span class="clock position">
      X {formatLength(x - program.origin[0])} Y {formatLength(y - program.origin[1])}
      {program.has_z && ` Z ${formatLength(zFrom + (move.z - zFrom) * at.share)}`}
    </span>
  );
}
