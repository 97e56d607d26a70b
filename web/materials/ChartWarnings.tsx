/** Says, below the machine, where a program's feed and kerf are a guess. */

import { Button } from "../controls/Button.tsx";
import { actionsOf } from "../controls/links.tsx";
import { view } from "../state/job.ts";

/** The cut chart's warnings for the sheets of the layout. */
export function ChartWarnings() {
  const { chart_warnings } = view.value;

  if (!chart_warnings.length) return null;
  return (
    <ul class="chart-warnings" aria-label="Cut chart warnings">
      {chart_warnings.length > 1 && (
        <li>
          <strong>{chart_warnings.length} cut chart warnings</strong>
        </li>
      )}
      {chart_warnings.map(({ message, links }) => (
        <li key={message}>
          {message}{" "}
          {actionsOf(links).map(({ label, run }) => (
            <Button key={label} kind="link" onClick={run}>
              {label}
            </Button>
          ))}
        </li>
      ))}
    </ul>
  );
}
