// One definition of a block gives its TypeScript accessors and its MACRO-32 symbols. A view holds
// no data of its own: every access goes to memory.
import type { FieldKind, Located } from './fields';
import type { Memory } from './memory';
import { compileView } from './view';

/** Offset, kind and VMS name: `[0x60, long, 'PID']` in the PCB is PCB$L_PID. */
export type Field<Value = unknown> = readonly [
  offset: number,
  kind: FieldKind<Value>,
  name: string,
];
export type Fields = Record<string, Field>;

type ValueOf<Entry> = Entry extends Field<infer Value> ? Value : never;
type FieldValues<F extends Fields> = { -readonly [Name in keyof F]: ValueOf<F[Name]> };

export interface Block<F extends Fields = Fields> {
  readonly prefix: string;
  readonly lengthBytes: number;
  readonly fields: F;
  readonly offset: { readonly [Name in keyof F]: number };
  at(memory: Memory, address: number): Located & FieldValues<F>;
}

/** The accessors of a block, as in `type Pcb = View<typeof PCB>`. */
export type View<B extends Pick<Block, 'at'> | { at(memory: Memory, address: number): Located }> =
  ReturnType<B['at']>;

export function defineBlock<const F extends Fields>(
  prefix: string,
  lengthBytes: number,
  fields: F,
): Block<F> {
  const offsets = Object.entries(fields).map(([name, [offset]]) => [name, offset]);
  return {
    prefix,
    lengthBytes,
    fields,
    offset: { ...Object.fromEntries(offsets) } as Block<F>['offset'],
    at: compileView(fields) as Block<F>['at'],
  };
}

export function blockSymbols({
  prefix,
  lengthBytes,
  fields,
}: Omit<Block, 'at'>): Record<string, number> {
  const symbols = { [`${prefix}$C_LENGTH`]: lengthBytes, [`${prefix}$K_LENGTH`]: lengthBytes };
  for (const [offset, kind, name] of Object.values(fields)) {
    symbols[`${prefix}$${kind.letter}_${name}`] = offset;
    if (kind.letter === 'T') symbols[`${prefix}$S_${name}`] = kind.sizeBytes;
  }
  return symbols;
}

/** Kind and global symbol: `[long, 'SCH$GL_CURPCB']`. */
export type Cell<Value = unknown> = readonly [kind: FieldKind<Value>, symbol: string];
type CellFields<C extends Record<string, Cell>> = {
  [Name in keyof C]: C[Name] extends Cell<infer Value> ? Field<Value> : never;
};

/** A facility's global cells: a block laid out in order, which the system image places and labels. */
export function defineCells<const C extends Record<string, Cell>>(cells: C): Block<CellFields<C>> {
  const fields: Fields = {};
  let offset = 0;
  for (const [name, [kind, symbol]] of Object.entries(cells)) {
    fields[name] = [offset, kind, symbol];
    offset += (kind.sizeBytes + 3) & ~3;
  }
  return defineBlock('', offset, fields as CellFields<C>);
}
