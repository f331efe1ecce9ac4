// Assembles one instruction for a known address, as PATCH and the debugger must. The instruction stands
// at the start of a psect, so every address is an offset from it, and near ones get short displacements.
import { ByteWriter } from '../binary';
import { OPERATORS } from '../object/operators';
import { fits, STORE } from '../object/stores';
import { Assembly } from './assembly';
import { Cursor } from './cursor';
import { constant, type Expression } from './expression';
import { assembleInstruction, instructionNamed } from './instruction';
import { MacroTable } from './macro-table';
import { AssemblyError, fail, MESSAGES } from './messages';
import type { Field } from './output';

const ABSOLUTE_MODE = 0x9f;

export interface KnownValue {
  readonly value: number;
  readonly isAddress: boolean;
}

/** `ident` is the assembler's, such as BRDESTRANG. */
export type AssembledInstruction =
  { readonly bytes: Uint8Array } | { readonly ident: string; readonly problem: string };

function valueAt(address: number, expression: Expression): number {
  if (expression.kind === 'value') return (expression.value + (expression.psect ? address : 0)) | 0;
  if (expression.kind !== 'binary') return fail('UNDEFSYM', expression.symbol.name);
  const { operator, left, right } = expression;
  return OPERATORS[operator].apply(valueAt(address, left), valueAt(address, right));
}

function encode(fields: readonly Field[], address: number): Uint8Array {
  const code = new ByteWriter();
  for (const { contents, offset } of fields) {
    if ('bytes' in contents) {
      code.bytes(contents.bytes);
      continue;
    }
    const { store, expression } = contents;
    const origin = store.isDisplacement ? address + offset + store.size : 0;
    const value = (valueAt(address, expression) - origin) | 0;
    if (!fits(value, store)) fail(store.isDisplacement ? 'BRDESTRANG' : 'DATATRUNC');
    if (store === STORE.general) code.byte(ABSOLUTE_MODE).long(value);
    else code.integer(value, store.size);
  }
  return code.take();
}

export function assembleOneInstruction(
  text: string,
  address: number,
  symbols: ReadonlyMap<string, KnownValue>,
): AssembledInstruction {
  const assembly = new Assembly({ sources: [], libraries: [], date: '' }, new MacroTable([]));
  const { psect } = assembly.output;
  const cursor = new Cursor(text);
  try {
    for (const [name, { value, isAddress }] of symbols) {
      const offset = (value - address) | 0;
      assembly.assign(name, isAddress ? { kind: 'value', value: offset, psect } : constant(value));
    }
    const mnemonic = cursor.word() ?? '';
    const instruction =
      instructionNamed(mnemonic) ?? fail('UNRECSTMT', `${mnemonic} is not an instruction`);
    assembleInstruction(assembly, cursor, instruction);
    const reported = assembly.problems.at(0)?.diagnostic;
    if (reported) return { ident: reported.ident, problem: reported.text };
    return { bytes: encode(assembly.output.fields, address) };
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    const { ident, detail } = error;
    return { ident, problem: MESSAGES[ident][1] + (detail ? `: ${detail}` : '') };
  }
}
