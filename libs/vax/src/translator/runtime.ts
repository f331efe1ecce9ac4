// Everything that generated code can name besides its own locals, and the means to compile it.

import { Layout } from '../memory/layout';
import { readRight } from '../memory/rights';
import type { Cpu } from '../processor/cpu';
import { compile } from '../wasm/compile';
import type { Environment } from '../wasm/compile';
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
      'translatorState',
      'operandValue',
      'operandRegister',
      'operandAddress',
      'operandWide',
    ] as const
  ).map((name) => [name, { base: Layout[name], size: 4 }] as const),
]);

const LIBRARY = FLOAT_LIBRARY + STRING_LIBRARY + DECIMAL_LIBRARY + MEMORY_LIBRARY;

/** The one thing that the library asks of the processor. */
const REFILL = new Map<string, Signature>([
  ['refill', { parameters: [Type.int], result: Type.void }],
]);

interface Library {
  readonly module: object;
  /** With the library's own functions. */
  readonly environment: Environment;
}

/** Compiled once for shared memory and once for ordinary, however many machines there are. */
const libraries = new Map<boolean, Library>();

function libraryFor(isMemoryShared: boolean): Library {
  const known = libraries.get(isMemoryShared);
  if (known) return known;
  const bare = { windows: WINDOWS, functions: REFILL, isMemoryShared };
  const { bytes, functions } = compile(LIBRARY, bare);
  const library = { module: loadModule(bytes), environment: { ...bare, functions } };
  libraries.set(isMemoryShared, library);
  return library;
}

export class Runtime {
  private readonly environment: Environment;
  private readonly functions: WasmExports;

  constructor(private readonly cpu: Cpu) {
    const { module, environment } = libraryFor(cpu.memory.arena.isShared);
    this.environment = environment;
    this.functions = instantiate(module, cpu.memory.arena, {
      // As for a read: setting a modify bit is a change, which must wait for the interpreter.
      refill: (va) => cpu.mmu.tryTranslate(va, readRight(cpu.mode)),
    });
  }

  compile(source: string): WasmExports {
    const { bytes } = compile(source, this.environment);
    return instantiate(loadModule(bytes), this.cpu.memory.arena, this.functions);
  }
}
