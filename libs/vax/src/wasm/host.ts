// The little of the host's WebAssembly interface that we use.

export interface WasmMemory {
  readonly buffer: ArrayBufferLike;
}

export type WasmFunction = (...values: number[]) => number | void;
export type WasmExports = Readonly<Record<string, WasmFunction>>;

declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => WasmMemory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: WasmExports };
};

const WASM_PAGE_BYTES = 0x10000;

/**
 * The host counts an ordinary memory at its full size, touched or not, and collects all garbage
 * for every 64 MiB or so. It does not count a shared one, so a large memory is made shared.
 */
const LARGE_BYTES = 16 << 20;

export interface Arena {
  readonly buffer: ArrayBufferLike;
  /** Absent where the host has no WebAssembly, or no address space for it (`ulimit -v`). */
  readonly wasm?: WasmMemory;
  readonly isShared: boolean;
}

export function allocateArena(bytes: number): Arena {
  const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
  const isShared = bytes >= LARGE_BYTES;
  try {
    const wasm = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: isShared });
    return { buffer: wasm.buffer, wasm, isShared };
  } catch {
    return { buffer: new ArrayBuffer(bytes), isShared: false };
  }
}

export function loadModule(bytes: Uint8Array): object {
  return new WebAssembly.Module(bytes);
}

export function instantiate(module: object, { wasm }: Arena, functions: WasmExports): WasmExports {
  return new WebAssembly.Instance(module, { host: { ...functions, memory: wasm } }).exports;
}
