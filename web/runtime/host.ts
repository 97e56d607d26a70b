/** What the Python worker lends to `opennest/app/bridge.py` and `opennest/kernel/host_browser.py`. */

import { openKernel } from "./kernel.ts";
import type { FromKernel, FromPython, ToPython } from "./messages.ts";

type Post = (message: FromPython, transfer?: Transferable[]) => void;
type Call = (id: number, command: string, text: string, blobs: Uint8Array[]) => void;
/** Gives the seconds until it wants to be called again, or nothing to wait for the next message. */
type Step = () => number | undefined;

export function openHost(page: MessagePort, post: Post, die: (error: unknown) => void) {
  // A message to oneself lets others in first, without the least delay that timers have.
  const { port1: alarm, port2: ringer } = new MessageChannel();
  let isRinging = false;
  let timer: number | undefined;
  let lastKernel = 0;

  function wake() {
    clearTimeout(timer);
    if (!isRinging) ringer.postMessage(0);
    isRinging = true;
  }

  /** The bridge catches Python's own errors, so whatever gets past it has broken the interpreter. */
  function orDie(work: () => void) {
    try {
      work();
    } catch (error) {
      die(error);
    }
  }

  return {
    coreCount: navigator.hardwareConcurrency || 1,
    openKernel,

    post: (kind: "reply", id: number, text: string, blobs: Uint8Array[]) =>
      post(
        { kind, id, text, blobs },
        blobs.map((blob) => blob.buffer),
      ),

    serve(call: Call, step: Step) {
      page.onmessage = ({ data }: MessageEvent<ToPython>) => {
        if (data.kind === "call") orDie(() => call(data.id, data.command, data.text, data.blobs));
        wake();
      };
      alarm.onmessage = () =>
        orDie(() => {
          isRinging = false;
          const seconds = step();
          if (seconds === 0) wake();
          else if (seconds !== undefined) timer = setTimeout(wake, 1000 * seconds);
        });
      void holdLock().then((lock) => post({ kind: "ready", lock }));
    },

    openKernelWorker(wasm: Uint8Array) {
      const id = ++lastKernel;
      const { port1: mine, port2: theirs } = new MessageChannel();
      const replies: FromKernel[] = [];
      mine.onmessage = ({ data }: MessageEvent<FromKernel>) => {
        replies.push(data);
        wake();
      };
      post({ kind: "open-kernel", id, wasm, port: theirs }, [theirs]);
      return {
        send: (request: Uint8Array) => mine.postMessage(request, [request.buffer]),
        receive() {
          const reply = replies.shift();
          if (reply && "failure" in reply) throw new Error(`A nesting worker stopped: ${reply.failure}`);
          return reply;
        },
        close() {
          mine.close();
          post({ kind: "close-kernel", id });
        },
      };
    },
  };
}

/** The name of a lock that this worker holds for as long as it lives, where the browser has locks. */
function holdLock(): Promise<string | undefined> {
  return new Promise<string>((resolve, reject) => {
    const name = `opennest-${crypto.randomUUID()}`;
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
  }).catch(() => undefined);
}
