/** One instance of the kernel. `opennest/kernel/host.py` describes its exports. */

interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  request(count: number): number;
  answer(): number;
}

const NUMBER_SIZE = 8;

export function openKernel(wasm: Uint8Array): (request: Uint8Array) => Uint8Array {
  const kernel = new WebAssembly.Instance(new WebAssembly.Module(wasm as BufferSource)).exports as unknown as Exports;
  kernel._initialize();
  return (request) => {
    // Memory may grow, and so move, in either call; and addresses are unsigned.
    const room = kernel.request(request.length / NUMBER_SIZE) >>> 0;
    new Uint8Array(kernel.memory.buffer).set(request, room);
    const reply = kernel.answer() >>> 0;
    const count = new DataView(kernel.memory.buffer).getFloat64(reply, true);
    return new Uint8Array(kernel.memory.buffer, reply + NUMBER_SIZE, count * NUMBER_SIZE).slice();
  };
}
