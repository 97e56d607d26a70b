/** The bar at the top of the page. */

import { Button, FileButton, IconButton } from "../controls/Button.tsx";
import { openDialog } from "../controls/Dialog.tsx";
import { Field } from "../controls/fields.tsx";
import { Menu } from "../controls/Menu.tsx";
import { openHelp } from "../editing/shortcuts.tsx";
import { ask, nesting, sheetIndex, view } from "../state/job.ts";
import { lazy } from "../state/lazy.tsx";
import { switchTheme } from "../state/theme.ts";
import { chooseUnits } from "../state/units.ts";
import { InstallApp, RecentJobs, SavedMark, ShareLink } from "../storage/index.tsx";
import { exportAs, newJob, openJob, saveJob } from "./files.tsx";

const PaperworkDialog = lazy("PaperworkDialog");
const QuoteDialog = lazy("QuoteDialog");

/** Opens, names, exports and shares the job, and switches the units and the theme. */
export function TopBar() {
  const { name, units, sheets } = view.value;
  const noLayout = nesting.value || !sheets.length;
  const shown = sheetIndex.value;
  return (
    <header class="top-bar">
      <h1>
        <svg viewBox="0 0 24 24" aria-hidden="true">
          <path d="M2 2h13v6H8v9H2z" />
          <path d="M22 22H4v-3h6v-9h7V2h5z" opacity="0.5" />
        </svg>
        <span>OpenNest</span>
      </h1>
      <Button kind="quiet" onClick={newJob} title="Clears the parts; keeps the stock and machine">
        New job
      </Button>
      <FileButton kind="quiet" id="open-job" label="Open job" onFiles={openJob} />
      <RecentJobs />
      <div class="job-name">
        <Field
          bare
          label="Job name"
          value={name}
          placeholder="Untitled job"
          onCommit={(name) => ask("rename", { name })}
        />
      </div>
      <SavedMark />
      <span class="spacer" />
      <InstallApp />
      <Menu label="Export">
        <Button onClick={saveJob}>Job file (.opennest)</Button>
        <hr />
        <Button disabled={noLayout} onClick={() => exportAs("dxf")}>
          Sheets as DXF
        </Button>
        <Button disabled={noLayout} onClick={() => exportAs("svg")}>
          Sheets as SVG
        </Button>
        <Button disabled={noLayout} onClick={() => exportAs("lbrn2")}>
          Sheets for LightBurn
        </Button>
        <Button disabled={noLayout} onClick={() => exportAs("csv")}>
          Summary as CSV
        </Button>
        <Button disabled={noLayout} onClick={() => openDialog(<PaperworkDialog />)}>
          Paperwork…
        </Button>
        <Button disabled={noLayout} onClick={() => openDialog(<QuoteDialog />)}>
          Quote…
        </Button>
        {!view.value.is_sawn && sheets.length > 1 && shown < sheets.length && (
          <Button disabled={noLayout} onClick={() => exportAs("gcode", { sheet: shown })}>
            G-code of sheet {shown + 1} only
          </Button>
        )}
      </Menu>
      <Button
        kind="quiet"
        icon="share"
        disabled={noLayout}
        title="One file that anyone can open, and that prints as a set-up sheet"
        onClick={() => exportAs("html")}
      >
        Share as page
      </Button>
      <ShareLink />
      <div class="segments">
        <Button pressed={units === "mm"} title="Millimetres" onClick={() => chooseUnits("mm")}>
          mm
        </Button>
        <Button
          pressed={units === "inch"}
          title="Inches everywhere: fields, G-code, reports and drawings that state no unit"
          onClick={() => chooseUnits("inch")}
        >
          inch
        </Button>
      </div>
      <IconButton icon="theme" label="Light or dark" onClick={switchTheme} />
      <IconButton icon="help" label="Help" title="Help and shortcuts (?)" onClick={openHelp} />
    </header>
  );
}
