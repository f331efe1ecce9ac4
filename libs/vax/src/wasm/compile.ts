// A compiler from a very small language to WebAssembly, so that the translator's templates can be
// written as expressions and not as bytes. A program is functions such as
//
//   int average(int a, int b) { return int((long(a) + b) >> 1); }
//
// with JavaScript's operators on three types: int and long (32 and 64 bits, wrapping) and double.
// A function may call those above it, the built-in ones, and those that the environment offers.

import { BUILT_IN, Op, pushUnsigned, Type } from './encoding';
import type { Callable, Signature } from './encoding';
import type { Window } from './expressions';
import { FunctionCompiler } from './statements';
import { Tokens } from './tokens';

export interface Environment {
  readonly windows: ReadonlyMap<string, Window>;
  readonly functions: ReadonlyMap<string, Signature>;
  readonly isMemoryShared: boolean;
}

export interface Compiled {
  readonly bytes: Uint8Array;
  /** The program's own functions, all of which are exported. */
  readonly functions: ReadonlyMap<string, Signature>;
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 } as const;
const Kind = { function: 0, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
/** From no pages to 4 GiB. */
const ANY_SIZE = [0, 0x80, 0x80, 0x04];

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const text = (name: string): number[] => sized([...name].map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: number[][]): number[] =>
  [id].concat(sized(unsigned(items.length).concat(...items)));

function typeOf({ parameters, result }: Signature): number[] {
  return [FUNCTION_TYPE, ...sized(parameters), ...sized(result === Type.void ? [] : [result])];
}

function readType(tokens: Tokens): Type {
  return Type[tokens.take() as keyof typeof Type] ?? tokens.fail('expected a type');
}

export function compile(source: string, environment: Environment): Compiled {
  const tokens = new Tokens(source);
  const imported = [...environment.functions].filter(([name]) => source.includes(`${name}(`));
  const callables = new Map<string, Callable>(Object.entries(BUILT_IN));
  const types: number[][] = [];
  /** Numbers a function. Its type has the same number. */
  const declare = (name: string, signature: Signature): number[] => {
    const index = unsigned(types.push(typeOf(signature)) - 1);
    callables.set(name, { ...signature, code: [Op.call, ...index] });
    return index;
  };

  const imports = imported.map(([name, signature]) =>
    text('host').concat(text(name), Kind.function, declare(name, signature)),
  );
  const limits = environment.isMemoryShared ? 3 : 1;
  imports.push(text('host').concat(text('memory'), Kind.memory, limits, ANY_SIZE));

  const functions = new Map<string, Signature>();
  const [indexes, exports, bodies]: number[][][] = [[], [], []];
  const scope = { windows: environment.windows, callable: (name: string) => callables.get(name) };
  while (tokens.peek() !== '') {
    const [result, name] = [readType(tokens), tokens.take()];
    tokens.expect('(');
    const declared = tokens.list(')', () => ({ type: readType(tokens), name: tokens.take() }));
    const signature = { parameters: declared.map(({ type }) => type), result };
    const names = declared.map((parameter) => parameter.name);
    bodies.push(sized(new FunctionCompiler(tokens, scope).compile(names, signature)));
    const index = declare(name, signature);
    indexes.push(index);
    exports.push(text(name).concat(Kind.function, index));
    functions.set(name, signature);
  }

  const bytes = HEADER.concat(
    section(Section.types, types),
    section(Section.imports, imports),
    section(Section.functions, indexes),
    section(Section.exports, exports),
    section(Section.code, bodies),
  );
  return { bytes: new Uint8Array(bytes), functions };
}
