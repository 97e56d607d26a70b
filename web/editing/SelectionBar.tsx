/** The bar that floats over the layout while parts are selected. */

import { Button, IconButton } from "../controls/Button.tsx";
import { Field, LengthField } from "../controls/fields.tsx";
import { Menu } from "../controls/Menu.tsx";
import type { PositionField } from "../generated/messages.ts";
import { counted, rounded } from "../state/format.ts";
import { ask, sheetIndex, view } from "../state/job.ts";
import {
  ALIGNMENTS,
  align,
  boxAround,
  chooseArray,
  copy,
  mirror,
  moveToSheet,
  nestAround,
  selected,
  selectedOnSheet,
  slide,
  takeOff,
  togglePin,
  tool,
  turn,
} from "./actions.ts";

const SLIDES = [
  ["slideLeft", "left", [-1, 0]],
  ["slideDown", "down", [0, -1]],
  ["slideUp", "up", [0, 1]],
  ["slideRight", "right", [1, 0]],
] as const;

/** The bar has no room for lines of help, so a field shows its own under the pointer, and while it is typed in. */
const explained = (help: string) => ({ help, title: help });

/** Offers everything that can be done to the selected parts, so that none of it needs a keyboard. */
export function SelectionBar() {
  const [first, ...others] = selected.value;
  // The other tools put their own prompt in this place.
  if (!first || tool.value === "fill" || tool.value === "keep-out") return null;
  const { parts, sheets } = view.value;
  const [left, bottom] = boxAround(selected.value);
  const chosen = selectedOnSheet();
  const set = (field: PositionField) => (text: string) => ask("editing.set_position", { ...chosen, field, text });
  const name = others.length ? counted(others.length + 1, "part") : parts[first.part]?.name;
  return (
    <section class="selection-bar floating" aria-label="Selection">
      <h2 class="floating clipped" aria-live="polite">
        {name}
      </h2>
      <LengthField
        label="X"
        {...explained("From the sheet's left edge to the selection's.")}
        value={left}
        onCommit={set("x")}
      />
      <LengthField
        label="Y"
        {...explained("From the sheet's bottom edge to the selection's.")}
        value={bottom}
        onCommit={set("y")}
      />
      <Field
        label="Angle"
        {...explained("Counter-clockwise from how the part was drawn.")}
        unit="°"
        value={rounded(first.rotation, 2)}
        onCommit={set("angle")}
      />
      <div class="row">
        <IconButton icon="turnLeft" label="Turn left" title="Turn left (R)" onClick={() => turn(90)} />
        <IconButton icon="turnRight" label="Turn right" title="Turn right (Shift R)" onClick={() => turn(-90)} />
        <IconButton icon="mirror" label="Mirror" title="Mirror (M)" onClick={mirror} />
        {SLIDES.map(([icon, way, direction]) => (
          <IconButton
            key={way}
            icon={icon}
            label={`Slide ${way}`}
            title={`Slide ${way} until touching (Ctrl arrow)`}
            onClick={() => slide(direction)}
          />
        ))}
        <IconButton
          icon="pin"
          label="Pin"
          title="Pin, so that Nest works around it (P)"
          pressed={selected.value.every(({ pin }) => pin)}
          onClick={togglePin}
        />
        {others.length > 0 && (
          <Menu icon="align" label="Align">
            {ALIGNMENTS.map(([how, label]) => (
              <Button key={how} disabled={how.startsWith("spread") && others.length < 2} onClick={() => align(how)}>
                {label}
              </Button>
            ))}
          </Menu>
        )}
        <IconButton icon="trash" label="Take off the sheet" title="Take off the sheet (Delete)" onClick={takeOff} />
        <Menu icon="more" label="More for the selection">
          <Button icon="copy" onClick={copy}>
            Copy
          </Button>
          <Button icon="grid" title="Repeat in columns and rows (Shift C)" onClick={chooseArray}>
            Array…
          </Button>
          <Button icon="pin" title="Pin the selection, and nest (Shift N)" onClick={nestAround}>
            Nest the rest around these
          </Button>
          <hr />
          {[...sheets.keys()]
            .filter((index) => index !== sheetIndex.value)
            .map((index) => (
              <Button key={index} onClick={() => moveToSheet(index)}>
                Move to sheet {index + 1}
              </Button>
            ))}
          <Button onClick={() => moveToSheet(sheets.length)}>Move to a new sheet</Button>
        </Menu>
      </div>
    </section>
  );
}
