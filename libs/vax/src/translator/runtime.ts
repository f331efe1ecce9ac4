// Everything that generated code can name besides its own locals, and the means to compile it.

import { Layout } from '../memory/layout';
import { readRight } from '../memory/rights';
import type { Cpu } from '../processor/cpu';
import { compile } from '../wasm/compile';
import { Type } from '../wasm/encoding';
import type { Signature } from '../wasm/encoding';
import type { Window } from '../wasm/expressions';
import { instantiate, loadModule } from '../wasm/host';
import type { WasmExports } from '../wasm/host';
import { DECIMAL_LIBRARY } from './library/decimal';
import { FLOAT_LIBRARY } from './library/float';
import { MEMORY_LIBRARY } from './library/memory';
import { STRING_LIBRARY } from './library/string';

const WINDOWS = new Map<string, Window>([
  ...([1, 2, 4, 8] as const).map((size) => [`ram${8 * size}`, { base: Layout.ram, size }] as const),
  ['tbTag', { base: Layout.translationBuffer, size: 4 }],
  ['tbOffset', { base: Layout.translationBuffer + 4, size: 4 }],
  ...(
    [
      'registers',
      'stackPointers',
      'translatorState',
      'operandValue',
      'operandRegister',
      'operandAddress',
      'operandWide',
    ] as const
  ).map((name) => [name, { base: Layout[name], size: 4 }] as const),
]);

/** The one thing that a library asks of the processor. */
const REFILL = new Map<string, Signature>([
  ['refill', { parameters: [Type.int], result: Type.void }],
]);

interface CompiledLibrary {
  readonly module: object;
  readonly functions: ReadonlyMap<string, Signature>;
}

/** Functions that units share. Each library is compiled when a unit first calls it. */
class Library {
  private readonly names: readonly string[];
  /** For shared memory and for ordinary, however many machines there are. */
  private readonly compiled = new Map<boolean, CompiledLibrary>();

  constructor(private readonly source: string) {
    this.names = source.match(/(?<=^(?:int|long|void) )\w+\(/gm) ?? [];
  }

  isCalledBy(unitSource: string): boolean {
    return this.names.some((name) => unitSource.includes(name));
  }

  compileFor(isMemoryShared: boolean): CompiledLibrary {
    let library = this.compiled.get(isMemoryShared);
    if (!library) {
      const environment = { windows: WINDOWS, functions: REFILL, isMemoryShared };
      const { bytes, functions } = compile(this.source, environment);
      library = { module: loadModule(bytes), functions };
      this.compiled.set(isMemoryShared, library);
    }
    return library;
  }
}

const LIBRARIES = [FLOAT_LIBRARY, DECIMAL_LIBRARY, STRING_LIBRARY + MEMORY_LIBRARY].map(
  (source) => new Library(source),
);

export class Runtime {
  private readonly unloaded = new Set(LIBRARIES);
  private readonly signatures = new Map<string, Signature>();
  private functions: WasmExports = {};

  constructor(private readonly cpu: Cpu) {}

  compile(source: string): WasmExports {
    const { arena } = this.cpu.memory;
    for (const library of this.unloaded) if (library.isCalledBy(source)) this.load(library);
    const environment = {
      windows: WINDOWS,
      functions: this.signatures,
      isMemoryShared: arena.isShared,
    };
    return instantiate(loadModule(compile(source, environment).bytes), arena, this.functions);
  }

  private load(library: Library): void {
    const { cpu } = this;
    const { module, functions } = library.compileFor(cpu.memory.arena.isShared);
    // As for a read: setting a modify bit is a change, which must wait for the interpreter.
    const refill = (va: number): number => cpu.mmu.tryTranslate(va, readRight(cpu.mode));
    this.functions = { ...this.functions, ...instantiate(module, cpu.memory.arena, { refill }) };
    for (const [name, signature] of functions) this.signatures.set(name, signature);
    this.unloaded.delete(library);
  }
}
