/**
 * The dialogs and views that load after the page's start, as on-demand.js.
 *
 * To add one, export it here, and where it is opened write `const Name = lazy("Name");` in place of its import.
 */

export { CuttingView } from "./cutting/CuttingView.tsx";
export { MachineEditor } from "./cutting/MachineEditor.tsx";
export { MachineSetupDialog } from "./cutting/MachineSetup.tsx";
export { ArrayBar } from "./editing/ArrayBar.tsx";
export { EtchedNames } from "./editing/EtchedNames.tsx";
export { MeasureBar, MeasureLayer } from "./editing/MeasureTool.tsx";
export { PairsDialog } from "./editing/PairsDialog.tsx";
export { ColumnsDialog } from "./import/ColumnsDialog.tsx";
export { DiscrepanciesDialog } from "./import/DiscrepanciesDialog.tsx";
export { FileDialog, RefusedFileDialog } from "./import/FileDialog.tsx";
export { PasteDialog } from "./import/PasteDialog.tsx";
export { ShapeDialog } from "./import/ShapeDialog.tsx";
export { LetteringDialog } from "./lettering/LetteringDialog.tsx";
export { LibraryDialog } from "./library/LibraryDialog.tsx";
export { AssignDialog } from "./materials/AssignDialog.tsx";
export { MaterialsDialog } from "./materials/MaterialsDialog.tsx";
export { OperationsDialog } from "./operations/OperationsDialog.tsx";
export { PaperworkDialog, RemnantLabelsDialog } from "./paperwork/PaperworkDialog.tsx";
export { QuoteDialog } from "./quote/QuoteDialog.tsx";
