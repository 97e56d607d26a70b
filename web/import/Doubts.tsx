/** What is in doubt about how a file was read, with the buttons that settle it. */

import { Button } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { send, shapeOf, view } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { ScaleChoice } from "./Scale.tsx";

const FileDialog = lazy("FileDialog");

/** The note under the first part of a file. Its other parts have only the warning sign. */
export function PartDoubts({ part }: { part: number }) {
  const { parts } = view.value;
  const { source: name = "", doubts } = parts[part] ?? {};
  if (!doubts || parts[part - 1]?.source === name) return null;
  const count = parts.filter(({ source }) => source === name).length;
  const review = (
    <Button
      kind="link"
      title={`Shows how ${name} was read`}
      onClick={() => openDialog(<FileDialog name={name} part={part} />)}
    >
      Review
    </Button>
  );
  return (
    <div class="caution part-note import-doubts">
      <p>
        {count > 1 && `For the ${count} parts of ${name}: `}
        {doubts.reasons.join(". ")}. {review}{" "}
        {doubts.likely_scale === null && (
          <Button
            kind="link"
            title={`Says that ${name} was read right`}
            onClick={() => send("importing.accept", { name })}
          >
            It is right
          </Button>
        )}
      </p>
      {doubts.likely_scale !== null && (
        <ScaleChoice
          box={shapeOf(part).box}
          factor={doubts.likely_scale}
          onChoose={(scale) => send("importing.correct", { name, scale })}
        />
      )}
    </div>
  );
}
