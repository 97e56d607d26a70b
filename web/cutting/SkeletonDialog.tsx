import { useRef } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { closeDialog, Dialog } from "../controls/Dialog.tsx";
import { unitName } from "../state/format.ts";
import { edit } from "./tools.ts";

export function SkeletonDialog() {
  const input = useRef<HTMLInputElement>(null);
  const chop = () => edit("chop_skeleton", { every: input.current?.value }).then((done) => done && closeDialog());
  const actions = (
    <Button kind="primary" onClick={chop}>
      Add the cuts
    </Button>
  );
  return (
    <Dialog title="Chop up the skeleton" actions={actions}>
      <p class="hint">A grid of cuts through the scrap, made last, so that it comes off the bed in pieces.</p>
      <label class="field">
        Longest piece, in {unitName.value === "in" ? "inches" : "millimetres"}
        <input
          ref={input}
          type="text"
          defaultValue={unitName.value === "in" ? "16" : "400"}
          onKeyDown={(event) => event.key === "Enter" && chop()}
        />
      </label>
    </Dialog>
  );
}
