/** The page's line to Python. If the worker dies, another takes its place, with the job as it last was. */

import type { Work } from "../controls/LongWork.tsx";
import type { BridgeMessage, Reply, Snapshot, UploadedFile } from "../generated/messages.ts";
import type { CallArgs, CommandName, ReplyOf } from "./commands.ts";
import { followWork, Stopped } from "./long-work.ts";
import { type FromPython, pack, type ToPython, unpack } from "./transport.ts";
import { openWorker } from "./worker.ts";

/** News for `web/storage/`. "restarted" brings the reply to opening the job again; after "failed", Python is gone. */
export type RuntimeNotice =
  | { kind: "unsaved" }
  | { kind: "snapshot"; snapshot: Snapshot }
  | { kind: "restarted"; reply: Reply; wasAskedFor: boolean }
  | { kind: "problem" | "failed"; message: string };

/** Python, as the rest of the page sees it. */
export interface Python {
  /** Starts a command after all earlier ones. If Python refuses it, this rejects with a sentence for the user. */
  call<Name extends CommandName, Given>(command: Name, ...args: CallArgs<Name, Given>): Promise<ReplyOf<Name>>;
  /** Adds a listener for the events of a running nest. */
  onEvent(listener: (event: Reply) => void): void;
  /** Sets the listener for the long work that is under way. */
  onWork(listener: (work: Work[]) => void): void;
  /** Adds a listener for news of saving and of restarts. */
  onNotice(listener: (notice: RuntimeNotice) => void): void;
}

/** After this many deaths with no change to the job in between, starting again is taken to be hopeless. */
const MAX_RESTARTS = 3;
const STOPPED = "Stopped. The job is as it was, but earlier changes can no longer be undone.";

/** Returns the view of the example job, which was made when the site was built. */
export function firstView(): Reply {
  return JSON.parse(document.getElementById("first-view")?.textContent ?? "null");
}

/** Starts Python, and reports its progress to `onLoading`. Calls that are made before it is ready wait for it. */
export function startPython(onLoading: (share: number, what: string) => void): Python {
  const eventListeners: ((event: Reply) => void)[] = [];
  const noticeListeners: ((notice: RuntimeNotice) => void)[] = [];
  const unanswered = new Map<number, { resolve(reply: Reply): void; reject(error: Error): void }>();
  /** The calls that wait for a worker to be ready, or undefined once it is. */
  let unsent: ToPython[] | undefined = [];
  /** Settles when the last call has been handed on. */
  let callQueue: Promise<unknown> = Promise.resolve();
  let lastId = 0;
  let snapshot: Snapshot | undefined;
  let restarts = 0;
  let hasStarted = false;
  /** Why Python is gone for good, if it is. */
  let failure = "";
  let worker = openWorker(onWorkerMessage);
  /** Whether Python holds a change that no snapshot does. */
  let isUnsaved = false;
  let workListener = (_: Work[]) => {};
  const work = followWork({
    askToStop: (id) => worker.send({ kind: "call", id: ++lastId, command: "work.stop", ...pack({ call_id: id }) }),
    endWorker() {
      if (!isUnsaved) worker.end(STOPPED);
      return !isUnsaved;
    },
    onChange: (all) => workListener(all),
  });

  function notify(notice: RuntimeNotice) {
    for (const listener of noticeListeners) listener(notice);
  }

  function onWorkerMessage(message: FromPython) {
    switch (message.kind) {
      case "loading":
        if (!hasStarted) onLoading(message.share, message.what);
        return;
      case "ready":
        hasStarted = true;
        for (const call of unsent ?? []) worker.send(call);
        unsent = undefined;
        return;
      case "bridge":
        return onBridgeMessage(unpack(message));
      case "died":
        return restart(message.reason);
    }
  }

  function onBridgeMessage(message: BridgeMessage) {
    switch (message.kind) {
      case "progress":
        return work.progressed(message);
      case "unsaved":
        isUnsaved = true;
        return notify(message);
      case "reply":
        // Work that ended just as it was stopped gives no download, unless it has changed what the page draws.
        if (work.ended(message.call_id) && !message.reply.view)
          unanswered.get(message.call_id)?.reject(new Stopped("Stopped. The job is as it was."));
        unanswered.get(message.call_id)?.resolve(message.reply);
        return void unanswered.delete(message.call_id);
      case "refusal": {
        const Refusal = work.ended(message.call_id) ? Stopped : Error;
        unanswered.get(message.call_id)?.reject(Object.assign(new Refusal(message.message), { links: message.links }));
        return void unanswered.delete(message.call_id);
      }
      case "event":
        for (const listener of eventListeners) listener(message.event);
        return;
      case "snapshot":
        [snapshot, isUnsaved] = [message.snapshot, false];
        if (snapshot.changed) restarts = 0;
        return notify(message);
      default:
        return notify(message);
    }
  }

  function restart(reason: string) {
    const wasAskedFor = reason === STOPPED;
    if (!wasAskedFor) console.error(`Python stopped: ${reason}`);
    if (!hasStarted) failure = `OpenNest could not start. ${reason} Reload the page to try again.`;
    else if (!wasAskedFor && ++restarts > MAX_RESTARTS) failure = `OpenNest keeps stopping. ${reason} Reload the page.`;
    for (const [id, call] of unanswered)
      call.reject(work.ended(id) ? new Stopped(STOPPED) : new Error(failure || "That was interrupted. Try it again."));
    isUnsaved = false;
    unanswered.clear();
    if (failure) return notify({ kind: "failed", message: failure });
    unsent = [];
    worker = openWorker(onWorkerMessage);
    const restored = snapshot ? sendNow("storage.open", { key: snapshot.key, data: snapshot.data }) : sendNow("view");
    restored.then(
      (reply) => notify({ kind: "restarted", reply, wasAskedFor }),
      (error: Error) => notify({ kind: "problem", message: error.message }),
    );
  }

  /** Sends a command that has no files, ahead of any that are still being read. */
  function sendNow<Name extends CommandName, Given>(command: Name, ...[args]: CallArgs<Name, Given>) {
    return post(command, args ?? {});
  }

  function post<Name extends CommandName>(command: Name, args: object): Promise<ReplyOf<Name>> {
    return new Promise((resolve, reject) => {
      if (failure) throw new Error(failure);
      const call: ToPython = { kind: "call", id: ++lastId, command, ...pack(args) };
      unanswered.set(call.id, { resolve, reject });
      if (unsent) unsent.push(call);
      else worker.send(call);
    });
  }

  return {
    async call(command, ...[args]) {
      // Reading files takes a moment, in which no later call may overtake this one. The reply is wrapped in an object,
      // so that the queue does not wait for it too.
      const sent = callQueue.then(async () => ({ reply: post(command, await withFilesRead(args ?? {})) }));
      callQueue = sent.catch(() => {});
      return (await sent).reply;
    },
    onEvent: (listener) => void eventListeners.push(listener),
    onWork(listener) {
      workListener = listener;
    },
    onNotice: (listener) => void noticeListeners.push(listener),
  };
}

async function withFilesRead(args: { files?: readonly File[] }): Promise<object> {
  return args.files ? { ...args, files: await Promise.all(args.files.map(readFile)) } : args;
}

async function readFile(file: File): Promise<UploadedFile> {
  try {
    return { name: file.name, data: new Uint8Array(await file.arrayBuffer()) };
  } catch {
    throw new Error(`${file.name} cannot be read. It may be a folder, or have moved.`);
  }
}
