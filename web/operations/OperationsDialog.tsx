/** The table of operations, with a row for each layer and colour, and a router's tool library. */

import { useEffect, useState } from "preact/hooks";
import { Button, IconButton } from "../controls/Button.tsx";
import { Dialog, Done } from "../controls/Dialog.tsx";
import { Field, Select } from "../controls/fields.tsx";
import { More } from "../controls/Section.tsx";
import { saveJobsMachine } from "../cutting/machines.ts";
import type { OperationRow, OperationsTable, SettingColumn } from "../generated/messages.ts";
import { rememberUses } from "../import/remembered.ts";
import { ask, revision, send } from "../state/job.ts";
import "./operations.css";

const capitalised = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

/** The dialog. Every change goes straight into the job, and can be undone. */
export function OperationsDialog() {
  const [table, setTable] = useState<OperationsTable | null>(null);
  useEffect(() => void send("operations.table").then((reply) => reply && setTable(reply)), [revision.value]);
  return (
    <Dialog title="Operations" wide actions={<Done />}>
      {table && (
        <div class="stack operations">
          {table.offers.length > 0 && (
            <div class="operations-offer">
              <p>Some layers name a depth. {table.offers.join("; ")}.</p>
              <Button onClick={() => send("operations.take_offers").then(rememberUses)}>Use these depths</Button>
            </div>
          )}
          {table.rows.length ? <Operations table={table} /> : <p class="hint">Add parts to see their operations.</p>}
          {table.tool_columns.length > 0 && <Tools table={table} />}
        </div>
      )}
    </Dialog>
  );
}

function Headings({ columns }: { columns: SettingColumn[] }) {
  return (
    <>
      {columns.map(({ key, label, unit, help }) => (
        <th key={key} scope="col" title={help}>
          {label} <span class="hint">{unit}</span>
        </th>
      ))}
    </>
  );
}

/** Says what each column sets, since its cells have no room to. */
function ColumnHelp({ label, columns }: { label: string; columns: SettingColumn[] }) {
  return (
    <More label={label}>
      {columns.map(({ key, label, help }) => (
        <p key={key} class="hint">
          <b>{label}:</b> {help}
        </p>
      ))}
    </More>
  );
}

interface CellProps {
  column: SettingColumn;
  /** The name of the row, for the field's label. */
  owner: string;
  /** Undefined where the setting does not apply. */
  value: string | undefined;
  placeholder?: string;
  onCommit: (text: string) => Promise<unknown>;
  onChoose: (text: string) => void;
}

function Cell({ column, owner, value, placeholder, onCommit, onChoose }: CellProps) {
  if (value === undefined) return <td />;
  const label = `${column.label} of ${owner}`;
  return (
    <td>
      {column.choices.length ? (
        <Select bare label={label} value={value} options={column.choices} onChange={onChoose} />
      ) : (
        <Field bare label={label} value={value} placeholder={placeholder} onCommit={onCommit} />
      )}
    </td>
  );
}

function Operations({ table: { columns, rows, kinds } }: { table: OperationsTable }) {
  const canSwap = (a?: OperationRow, b?: OperationRow) => a && b && (a.kind === "cut") === (b.kind === "cut");
  return (
    <>
      <div class="operations-scroll">
        <table aria-label="Operations">
          <thead>
            <tr>
              <th scope="col">Layer</th>
              <th scope="col">Operation</th>
              <Headings columns={columns} />
              <th scope="col">Order</th>
            </tr>
          </thead>
          <tbody>
            {rows.map((each, row) => (
              <tr key={`${each.name} ${rows.slice(0, row).filter(({ name }) => name === each.name).length}`}>
                <th scope="row" title={each.name}>
                  <span class="operations-swatch" style={{ background: each.colour || "var(--text)" }} />
                  {each.name}
                </th>
                <td>
                  <Select
                    bare
                    label={`Operation of ${each.name}`}
                    value={each.kind}
                    options={[...new Set([...kinds, each.kind])].map((kind) => [kind, capitalised(kind)])}
                    onChange={(kind) => send("operations.use", { row, kind }).then(rememberUses)}
                  />
                </td>
                {columns.map((column) => (
                  <Cell
                    key={column.key}
                    column={column}
                    owner={each.name}
                    value={each.values[column.key]}
                    placeholder={each.defaults[column.key] || (column.key === "depth" ? "Through" : "Auto")}
                    onCommit={(text) => ask("operations.change", { row, key: column.key, text }).then(rememberUses)}
                    onChoose={(text) => send("operations.change", { row, key: column.key, text })}
                  />
                ))}
                <td class="operations-order">
                  {[-1, 1].map((by) => (
                    <IconButton
                      key={by}
                      icon="down"
                      label={`Do ${each.name} ${by < 0 ? "earlier" : "later"}`}
                      disabled={!canSwap(each, rows[row + by])}
                      onClick={() => send("operations.move", { row, by })}
                    />
                  ))}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {rows
        .filter(({ problem }) => problem)
        .map(({ name, problem }) => (
          <p key={name} class="caution">
            {name}: {problem}
          </p>
        ))}
      <p class="hint">An empty cell follows the machine. All that is inside a part is done before it is cut free.</p>
      <ColumnHelp label="What the columns mean" columns={columns} />
    </>
  );
}

function Tools({ table: { tool_columns: columns, tools, tool_defaults } }: { table: OperationsTable }) {
  return (
    <section class="stack" aria-label="Tool library">
      <h3>Tool library</h3>
      {tools.length > 0 && (
        <div class="operations-scroll">
          <table aria-label="Tools">
            <thead>
              <tr>
                <Headings columns={columns} />
                <td />
              </tr>
            </thead>
            <tbody>
              {tools.map((values, tool) => (
                <tr key={tool}>
                  {columns.map((column) => (
                    <Cell
                      key={column.key}
                      column={column}
                      owner={`tool ${values.number}`}
                      value={values[column.key]}
                      placeholder={tool_defaults[tool]?.[column.key]}
                      onCommit={(text) => ask("operations.change_tool", { tool, key: column.key, text })}
                      onChoose={(text) => send("operations.change_tool", { tool, key: column.key, text })}
                    />
                  ))}
                  <td>
                    <IconButton
                      icon="trash"
                      label={`Remove tool ${values.number}`}
                      onClick={() => send("operations.remove_tool", { tool })}
                    />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {tools.length > 0 && <ColumnHelp label="What a tool's columns mean" columns={columns} />}
      <div class="row">
        <Button icon="plus" onClick={() => send("operations.add_tool")}>
          Add a tool
        </Button>
        {tools.length > 0 && <Button onClick={saveJobsMachine}>Save to my machines</Button>}
      </div>
      <p class="hint">
        {tools.length
          ? "Grey figures come from the cut chart. Save the machine to have its tools in other jobs."
          : "One end mill does everything until you list your tools, such as a drill for small holes."}
      </p>
    </section>
  );
}
