// A page with the runtime and nothing else, for running Python under test.
import { startPython } from "../../../web/runtime/index.ts";

const python = startPython(() => {});
let onOutcome = (_: string) => {};
python.onEvent<{ outcome: string }>(({ outcome }) => onOutcome(outcome));
Object.assign(window, {
  python,
  run: (request: string) =>
    new Promise((resolve, reject) => {
      onOutcome = resolve;
      python.call("run", { request }).catch(reject);
    }),
});
