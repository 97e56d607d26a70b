/** A laser's test card of speed against power, as a part of the machine's set-up. */

import { useState } from "preact/hooks";
import { Button } from "../controls/Button.tsx";
import { download } from "../controls/download.ts";
import { Field, Select } from "../controls/fields.tsx";
import type { PowerTestCard } from "../generated/messages.ts";
import { unitName } from "../state/format.ts";
import { send } from "../state/job.ts";

const KINDS = [
  ["cut", "Cut out"],
  ["fill", "Filled"],
] as const;

/** Asks for the speeds and powers, and downloads the card's program. */
export function PowerTest({ material }: { material: number }) {
  const [kind, setKind] = useState<"cut" | "fill">("cut");
  const [speeds, setSpeeds] = useState("");
  const [powers, setPowers] = useState("");
  const [card, setCard] = useState<PowerTestCard>();
  const make = async () => {
    const reply = await send("machine_setup.power_card", { kind, speeds, powers, material });
    setCard(reply);
    if (reply) download(reply.file_name, reply.program);
  };
  return (
    <>
      <p>To find the speed and power for this material, make a card with a labelled square for each pair of them.</p>
      <div class="columns">
        <Select
          label="The squares are"
          help="To test cutting, or engraving."
          value={kind}
          options={KINDS}
          onChange={(value) => setKind(value === "fill" ? "fill" : "cut")}
        />
        <Field
          label="Speeds"
          help="With commas between them."
          unit={`${unitName.value}/min`}
          placeholder="Five usual ones"
          value={speeds}
          onCommit={async (text) => setSpeeds(text)}
        />
        <Field
          label="Powers"
          help="Of the laser's full power."
          unit="%"
          placeholder="Five usual ones"
          value={powers}
          onCommit={async (text) => setPowers(text)}
        />
      </div>
      <div class="row">
        <Button icon="download" onClick={make}>
          Download the test card
        </Button>
      </div>
      {card && (
        <p class="caution" role="status">
          It needs a piece of {card.piece}. Stay by the machine: the slow, strong squares can flame.{" "}
          {card.notes.join(" ")}
        </p>
      )}
    </>
  );
}
