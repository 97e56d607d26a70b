import "./cutting.css";
import "./machine.css";
import "./toolpath.css";

export { CuttingTotals } from "./Costs.tsx";
export { CuttingView } from "./CuttingView.tsx";
export { MachinePanel } from "./MachinePanel.tsx";
