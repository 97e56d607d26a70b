/** What passes between the page and its workers. */

/** JSON, with the byte strings taken out and sent beside it. `opennest/app/bridge.py` has the other half. */
export interface Packed {
  text: string;
  blobs: Uint8Array[];
}

/** Files by name: addresses on the hosted site, contents in the one-file edition. */
export type Assets = Record<string, { source: string | Blob; size: number }>;

export type ToPython = { kind: "assets"; assets: Assets } | ({ kind: "call"; id: number; command: string } & Packed);

export type FromPython =
  | { kind: "loading"; share: number; what: string }
  | { kind: "ready"; lock: string | undefined }
  | { kind: "died"; reason: string }
  | { kind: "open-kernel"; id: number; wasm: Uint8Array; port: MessagePort }
  | { kind: "close-kernel"; id: number }
  | ({ kind: "reply" | "refusal" | "event" | "trouble" | "unsaved" | "snapshot"; id: number } & Packed);

export type ToKernel = { wasm: Uint8Array; port: MessagePort };
export type FromKernel = Uint8Array | { failure: string };

/** The name of a Python worker that PyScript did not start. */
export const ALONE = "opennest-python";

const BYTES = "\0bytes";

export function pack(value: unknown): Packed {
  const blobs: Uint8Array[] = [];
  const text = JSON.stringify(value, (_, item) =>
    item instanceof Uint8Array ? { [BYTES]: blobs.push(item) - 1 } : item,
  );
  return { text, blobs };
}

export function unpack<T>({ text, blobs }: Packed): T {
  if (blobs.length === 0) return JSON.parse(text);
  return JSON.parse(text, (_, item) => (item?.[BYTES] === undefined ? item : blobs[item[BYTES]]));
}

export const reasonOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
