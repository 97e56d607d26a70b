/** The saw plan of the shown sheet. On a saw, it takes the toolpath's place. */

import "./sawing.css";
import { useEffect, useState } from "preact/hooks";
import { Actions, actionsOf } from "../controls/links.tsx";
import type { SawMark, SawPlanView } from "../generated/messages.ts";
import { revision, send, sheetIndex } from "../state/job.ts";

/** Shows the picture and the steps. The step that is pointed at or has the focus is shaded in the picture. */
export function SawPlan() {
  const [plan, setPlan] = useState<SawPlanView | null>();
  const [chosen, setChosen] = useState<number>();
  useEffect(() => {
    send("sawing.plan", { sheet: sheetIndex.value }).then((reply) => {
      setPlan(reply?.plan);
      setChosen(undefined);
    });
  }, [revision.value, sheetIndex.value]);
  if (plan === undefined) return null;
  if (!plan) return <p class="prompt floating">Nest the parts to see how to saw them.</p>;
  const [left, bottom, right, top] = plan.frame;
  const shaded = chosen === undefined ? [] : (plan.steps[chosen]?.marks.slice(1) ?? []);
  const isBanded = plan.parts.some((part) => part[5]);
  return (
    <section class="saw-plan" aria-label="Saw plan">
      <svg viewBox={`${left} ${-top} ${right - left} ${top - bottom}`} role="img" aria-label="The pieces and cuts">
        {plan.marks.map(drawMark)}
        <g class="chosen">{shaded.map(drawMark)}</g>
      </svg>
      <div class="stack">
        {plan.warnings.map(({ message, links }) => (
          <div key={message} class="caution">
            <p>{message}</p>
            <Actions actions={actionsOf(links)} />
          </div>
        ))}
        <p class="hint">{plan.notes.join(" ")}</p>
        <table aria-label="Steps">
          <Headings names={["Step", plan.setting_name, "Cut", "Result"]} />
          <tbody>
            {plan.steps.map(({ setting, action, result, caution }, index) => (
              <tr key={index} class={index === chosen ? "chosen" : undefined} onPointerEnter={() => setChosen(index)}>
                <td>
                  <label>
                    <input type="checkbox" key={`${sheetIndex.value} ${action}`} onFocus={() => setChosen(index)} />{" "}
                    {index + 1}
                  </label>
                </td>
                <td class={setting === "same" ? "hint" : "setting"}>{setting}</td>
                <td>
                  {action}
                  {caution && <p class="caution">{caution}</p>}
                </td>
                <td>{result}</td>
              </tr>
            ))}
          </tbody>
        </table>
        <Table
          label="Parts of this sheet"
          names={["No.", "Part", "Count", "Cut size", ...(isBanded ? ["Finished size", "Banding"] : [])]}
          rows={plan.parts.map(([number, ...rest]) => [`#${number}`, ...rest])}
        />
        {plan.banding.length > 0 && (
          <Table
            label="Edge banding"
            names={["Banding of the whole job", "Edges", "Length, with no overhang"]}
            rows={plan.banding.map(([kind, edges, , length]) => [kind, edges, length])}
          />
        )}
      </div>
    </section>
  );
}

function Headings({ names }: { names: string[] }) {
  return (
    <thead>
      <tr>
        {names.map((name) => (
          <th key={name}>{name}</th>
        ))}
      </tr>
    </thead>
  );
}

function Table({ label, names, rows }: { label: string; names: string[]; rows: (string | number)[][] }) {
  return (
    <table aria-label={label}>
      <Headings names={names} />
      <tbody>
        {rows.map((row) => (
          <tr key={row[0]}>
            {names.map((name, column) => (
              <td key={name}>{row[column]}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function drawMark([kind, [left, bottom, right, top], text]: SawMark, key: number) {
  if (["cut", "band", "grain"].includes(kind))
    return <path key={key} class={`saw-${kind}`} d={`M${left} ${-bottom} ${right} ${-top}`} />;
  const pad = text ? (top - bottom) / 6 : 0;
  return (
    <g key={key} class={`saw-${kind}`}>
      {kind !== "text" && <path d={`M${left - pad} ${pad - bottom}H${right + pad}V${-top - pad}H${left - pad}z`} />}
      {text && (
        <text x={(left + right) / 2} y={-(bottom + top) / 2} font-size={top - bottom}>
          {text}
        </text>
      )}
    </g>
  );
}
