/** The panel below the canvas: totals, the pictures of the sheets, and findings. */

import { Button } from "../controls/Button.tsx";
import { Dialog, Done, openDialog } from "../controls/Dialog.tsx";
import { Figure } from "../controls/Figure.tsx";
import { Icon } from "../controls/Icon.tsx";
import { useOneTabStop } from "../controls/roving.ts";
import { CuttingTotals, programNeedsCare } from "../cutting/index.tsx";
import { pane } from "../cutting/pane.ts";
import { nest } from "../editing/actions.ts";
import type { FindingView } from "../generated/messages.ts";
import { rackWarnings } from "../library/index.tsx";
import { rackStatus } from "../library/rack.ts";
import { counted, formatLength, formatSize, percent, unitName } from "../state/format.ts";
import { mode, nesting, send, view } from "../state/job.ts";
import { leadTo, showFinding } from "./leading.tsx";
import { methodName } from "./methods.ts";
import { SheetStrip } from "./SheetStrip.tsx";
import { StockDialog } from "./StockDialog.tsx";

/** The results. Their height is fixed, so that a new finding never moves the sheet under the pointer. */
export function Results() {
  const { parts, totals, scores } = view.value;
  const ordered = parts.reduce((sum, part) => sum + part.quantity, 0);
  const placed = parts.reduce((sum, part) => sum + Math.min(part.placed, part.quantity), 0);
  const winners = scores.filter(({ won }) => won).map(({ engine }) => engine);
  return (
    <section class="results" aria-label="Results">
      <div class="row totals">
        <dl>
          <Figure
            label="Utilisation"
            title="The share of the stock that becomes parts"
            value={percent(totals.utilisation)}
          />
          <Figure label="Sheets" value={String(totals.sheets)} />
          <Figure label="Placed" value={`${placed} of ${ordered}`} />
          {totals.offcut && mode.value === "layout" && (
            <Figure label="Offcut" title="The unused end of the last sheet" value={formatSize(...totals.offcut)} />
          )}
          {totals.cost !== null && <Figure label="Stock cost" value={totals.cost.toFixed(2)} />}
          <CuttingTotals />
        </dl>
        {winners.length > 0 && (
          <Button kind="quiet" title="Compare the nesting methods" onClick={() => openDialog(<ScoresDialog />)}>
            {winners[0] === "kept" ? "Layout kept" : `Method: ${winners.map(methodName).join(" + ")}`}
          </Button>
        )}
      </div>
      <SheetStrip />
      <Findings />
    </section>
  );
}

function verdictWithoutFindings(): [level: "" | "warning" | "good", text: string, show?: () => void] {
  const { sheets, parts, failed_program } = view.value;
  const left = parts.reduce((sum, part) => sum + Math.max(0, part.quantity - part.placed), 0);
  if (nesting.value) return ["", "Looking for a tighter layout. Stop keeps the best so far."];
  if (!sheets.length) return ["", "Nothing is placed yet."];
  const { booked, warnings } = rackStatus.value;
  if (warnings[0]) return booked ? ["", booked] : ["warning", warnings[0], rackWarnings()[0]?.actions[0]?.run];
  if (left)
    return [
      "warning",
      `No overlaps, but ${counted(left, "part")} still to place. Press Nest, or add stock.`,
      () => leadTo("nest"),
    ];
  const doubted = new Set(parts.filter(({ doubts, placed }) => doubts && placed).map(({ source }) => source));
  if (doubted.size) {
    const files = doubted.size > 1 ? counted(doubted.size, "file") : [...doubted].join("");
    return [
      "warning",
      `No overlaps, but ${files} may have been misread: see the parts list.`,
      () =>
        leadTo(
          "part",
          parts.findIndex(({ doubts, placed }) => doubts && placed),
        ),
    ];
  }
  if (failed_program)
    return ["warning", "No overlaps, but the program is not safe to run.", () => leadTo("toolpath", failed_program[0])];
  if (programNeedsCare.value)
    return ["warning", "No overlaps, but the program needs care: see Check.", () => (pane.value = "check")];
  const checked = "Checked: no overlaps, and every gap is kept.";
  return view.value.chart_warnings.length ? ["", `${checked} The feed and kerf are a guess.`] : ["good", checked];
}

function Findings() {
  const { findings, totals } = view.value;
  if (!findings.length) {
    const [level, text, show] = verdictWithoutFindings();
    return (
      <p class={`findings verdict ${level}`} role="status">
        {level && <Icon name={level === "good" ? "check" : "warning"} />}
        <span>
          {text}{" "}
          {show && (
            <Button kind="link" onClick={show}>
              Show me
            </Button>
          )}
        </span>
      </p>
    );
  }
  const counts = [
    totals.errors && counted(totals.errors, "error"),
    totals.warnings && counted(totals.warnings, "warning"),
  ];
  return (
    <div class="findings">
      <div class="row">
        <h2 class={`spacer ${totals.errors ? "error" : "warning"}`} aria-live="polite">
          {counts.filter(Boolean).join(", ")}
        </h2>
        {findings.some(({ kind }) => kind === "pierce") && !nesting.value && (
          <Button title="Nest again, and leave scrap beside each part for the torch to pierce in" onClick={nest}>
            Nest again with room
          </Button>
        )}
        {findings.some(({ kind }) => kind === "stale") && (
          <Button
            title="Keep the parts whose size or stock changed where they are"
            onClick={() => send("editing.accept_stale")}
          >
            Mark as checked
          </Button>
        )}
      </div>
      <FindingList />
    </div>
  );
}

/** Each finding leads to its place. What to do is said once for each kind. */
function FindingList() {
  const { findings, totals, sheets } = view.value;
  const list = useOneTabStop<HTMLUListElement>();
  const show = (finding: FindingView) => {
    showFinding(finding);
    if (finding.kind === "stock-count") openDialog(<StockDialog index={sheets[finding.sheet]?.stock ?? 0} />);
  };
  return (
    <ul ref={list} class="scrolling" aria-label="Findings">
      {findings.map((finding, index) => (
        <li key={index}>
          <button type="button" class={`quiet ${finding.level}`} onClick={() => show(finding)}>
            <Icon name={finding.level} />
            <span>
              {sheets.length > 1 && `Sheet ${finding.sheet + 1}: `}
              {finding.message}{" "}
              {findings.find(({ kind }) => kind === finding.kind) === finding && <b>{finding.advice}</b>}
            </span>
          </button>
        </li>
      ))}
      {totals.errors + totals.warnings > findings.length && <li class="hint">Mend these to see the rest.</li>}
    </ul>
  );
}

function ScoresDialog() {
  const { scores } = view.value;
  const costed = !view.value.totals.errors && scores.some(({ cost }) => cost !== null);
  return (
    <Dialog title="How each method did" actions={<Done />}>
      <table class="scores">
        <thead>
          <tr>
            <th>Method</th>
            <th>Unplaced</th>
            <th>Sheets</th>
            {costed && <th>Cost</th>}
            <th>Utilisation</th>
            <th>Last sheet</th>
          </tr>
        </thead>
        <tbody>
          {scores.map((score) => (
            <tr key={score.engine} class={score.won ? "won" : undefined}>
              <td>{methodName(score.engine)}</td>
              <td>{score.unplaced}</td>
              <td>{score.sheets}</td>
              {costed && <td>{score.cost?.toFixed(2)}</td>}
              <td>{percent(score.utilisation)}</td>
              <td>
                {formatLength(score.used_length)} {unitName.value}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="hint">
        The winner leaves the fewest parts unplaced, then takes the least stock, then uses the least of the last sheet.
      </p>
    </Dialog>
  );
}
