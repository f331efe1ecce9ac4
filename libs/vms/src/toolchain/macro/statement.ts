// One statement: any labels, then an assignment, a macro call, a directive or an instruction.
// A macro of the program's own hides an instruction; libraries are searched last.
import { hex } from '../../defs';
import type { Assembly, Directive } from './assembly';
import type { Cursor } from './cursor';
import { storesData } from './debug-notes';
import { CONDITIONAL_DIRECTIVES, readImmediateCondition } from './directives/conditional';
import { DATA_DIRECTIVES } from './directives/data';
import { LISTING_DIRECTIVES } from './directives/listing';
import { callMacro, MACRO_DIRECTIVES } from './directives/macro';
import { MODULE_DIRECTIVES } from './directives/module';
import { PSECT_DIRECTIVES } from './directives/psect';
import { SYMBOL_DIRECTIVES } from './directives/symbol';
import { settle } from './expression';
import { assembleInstruction, instructionNamed } from './instruction';
import { fail } from './messages';
import { parseExpression } from './parse-expression';
import { isLocalLabel } from './symbol-table';

/** A key lists all the spellings of a directive. */
const DIRECTIVES = new Map<string, Directive>(
  Object.entries({
    ...CONDITIONAL_DIRECTIVES,
    ...DATA_DIRECTIVES,
    ...LISTING_DIRECTIVES,
    ...MACRO_DIRECTIVES,
    ...MODULE_DIRECTIVES,
    ...PSECT_DIRECTIVES,
    ...SYMBOL_DIRECTIVES,
  }).flatMap(([names, directive]) => names.split(' ').map((name) => [name, directive] as const)),
);

export function assembleStatement(assembly: Assembly, cursor: Cursor): void {
  while (!cursor.atEnd) {
    const word = cursor.word() ?? failAtStrayCharacter(cursor);
    if (/^\d/.test(word) && !isLocalLabel(word)) fail('UNRECSTMT', `${word} is not a name`);
    // After .ASCII and a blank, a colon delimits a string.
    const mayBeLabel = cursor.here === ':' || !DIRECTIVES.has(word);
    if (mayBeLabel && cursor.accept(':')) {
      assembly.defineLabel(word, cursor.accept(':'));
    } else if (word === '.IIF') {
      if (!readImmediateCondition(assembly, cursor)) return cursor.skipRest();
    } else if (!DIRECTIVES.has(word) && cursor.accept('=')) {
      return assembleAssignment(assembly, cursor, word);
    } else {
      return assembleOperation(assembly, cursor, word);
    }
  }
}

function failAtStrayCharacter(cursor: Cursor): never {
  const code = cursor.here.charCodeAt(0);
  return code > 0x7e
    ? fail('ILLCHR', `byte ^X${hex(code, 2)}`)
    : fail('UNRECSTMT', cursor.whereabouts());
}

function assembleAssignment(assembly: Assembly, cursor: Cursor, name: string): void {
  const isGlobal = cursor.accept('=');
  const value = settle(parseExpression(assembly, cursor), 'ASGNMNTSYN');
  cursor.expectEnd('ASGNMNTSYN');
  if (name !== '.') return assembly.assign(name, value, isGlobal);
  if (value.psect && value.psect !== assembly.output.psect) {
    fail('ASGNMNTSYN', `the location is in psect ${value.psect.name}`);
  }
  assembly.output.moveTo(value.value);
  assembly.listing.showValue(value.value);
}

function assembleOperation(assembly: Assembly, cursor: Cursor, name: string): void {
  const { macros, output, debugNotes } = assembly;
  const macro = macros.defined.get(name);
  if (macro) return callMacro(assembly, cursor, macro);
  const directive = DIRECTIVES.get(name);
  const isNoted = assembly.enabled.has('DEBUG');
  if (directive) {
    const start = isNoted && storesData(name) ? output.location : undefined;
    directive(assembly, cursor);
    if (start) debugNotes.noteDirective(name, start, output.location);
    return cursor.expectEnd('DIRSYNX');
  }
  const instruction = assembly.definedInstructions.get(name) ?? instructionNamed(name);
  if (instruction) {
    const start = isNoted ? output.location : undefined;
    assembleInstruction(assembly, cursor, instruction);
    if (start) debugNotes.noteInstruction(assembly.input.place, start, output.location);
    return;
  }
  const loaded = macros.load(name, assembly.numberOf);
  callMacro(
    assembly,
    cursor,
    loaded ?? fail('UNRECSTMT', `${name} is not an instruction, a directive or a known macro`),
  );
}
