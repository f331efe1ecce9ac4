// Everything that generated code can name besides its own locals, and the means to compile it.

import { Layout } from '../memory/layout';
import type { PhysicalMemory } from '../memory/physical-memory';
import { compile } from '../wasm/compile';
import type { Environment } from '../wasm/compile';
import { Type } from '../wasm/encoding';
import type { Signature } from '../wasm/encoding';
import type { Window } from '../wasm/expressions';
import { instantiate, loadModule } from '../wasm/host';
import type { WasmExports } from '../wasm/host';
import { DECIMAL_LIBRARY } from './library/decimal';
import { FLOAT_LIBRARY } from './library/float';
import { STRING_LIBRARY } from './library/string';
import type { SlowAccess } from './slow-access';

/** The longwords at Layout.exitState. */
export const ExitState = { budget: 0, status: 1, cc: 2 } as const;

const WINDOWS = new Map<string, Window>([
  ...([1, 2, 4, 8] as const).map((size) => [`ram${8 * size}`, { base: Layout.ram, size }] as const),
  ['tbTag', { base: Layout.translationBuffer, size: 4 }],
  ['tbOffset', { base: Layout.translationBuffer + 4, size: 4 }],
  ...(
    [
      'registers',
      'exitState',
      'operandValue',
      'operandRegister',
      'operandAddress',
      'operandWide',
    ] as const
  ).map((name) => [name, { base: Layout[name], size: 4 }] as const),
]);

const FIND: Signature = { parameters: [Type.int, Type.int], result: Type.int };
const SLOW_ACCESS = new Map<string, Signature>([
  ['slowRead', FIND],
  ['slowWrite', FIND],
  ['slowWriteAlone', FIND],
  ['scatter', { ...FIND, result: Type.void }],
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
  const bare = { windows: WINDOWS, functions: SLOW_ACCESS, isMemoryShared };
  const { bytes, functions } = compile(FLOAT_LIBRARY + STRING_LIBRARY + DECIMAL_LIBRARY, bare);
  const environment = { ...bare, functions: new Map([...SLOW_ACCESS, ...functions]) };
  const library = { module: loadModule(bytes), environment };
  libraries.set(isMemoryShared, library);
  return library;
}

export class Runtime {
  private readonly environment: Environment;
  private readonly functions: WasmExports;

  constructor(
    private readonly memory: PhysicalMemory,
    slow: SlowAccess,
  ) {
    const { module, environment } = libraryFor(memory.arena.isShared);
    this.environment = environment;
    this.functions = {
      ...instantiate(module, memory.arena, {}),
      slowRead: (va, length) => slow.read(va, length),
      slowWrite: (va, length) => slow.write(va, length),
      slowWriteAlone: (va, length) => slow.writeAlone(va, length),
      scatter: (pa, length) => slow.scatter(pa, length),
    };
  }

  compile(source: string): WasmExports {
    const { bytes } = compile(source, this.environment);
    return instantiate(loadModule(bytes), this.memory.arena, this.functions);
  }
}
