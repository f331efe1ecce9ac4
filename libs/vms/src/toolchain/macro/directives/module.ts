// The directives that name the module, end it, or change how it is assembled.
import type { Access, DataType, OperandSpec } from '@vaxcluster/vax';
import { bytesOf } from '../../../defs';
import { parseLinkOptions } from '../../link/options';
import { MAX_NAME_LENGTH } from '../../object/module';
import type { Directive, Directives } from '../assembly';
import { settle } from '../expression';
import { LIMIT } from '../limits';
import { fail } from '../messages';
import { emitOperand, parseOperand } from '../operand';
import { parseAbsolute, parseExpression } from '../parse-expression';
import { readFreeText } from './listing';

/** Long name first. */
const OPTIONS = [
  ['ABSOLUTE', 'AMA'],
  ['DEBUG', 'DBG'],
  ['GLOBAL', 'GBL'],
  ['LOCAL_BLOCK', 'LSB'],
  ['SUPPRESSION', 'SUP'],
  ['TRACEBACK', 'TBK'],
  ['TRUNCATION', 'FPT'],
];
const MAX_LINK_TEXT = 1000;
const DISPLACEMENT_BYTES = new Map(Object.entries({ BYTE: 1, WORD: 2, LONG: 4 }));

function enable(isOn: boolean): Directive {
  return ({ enabled, symbols }, cursor) => {
    for (const word of cursor.words()) {
      const [option] = OPTIONS.find((names) => names.includes(word)) ?? fail('NOTENABOPT', word);
      if (option === 'LOCAL_BLOCK') symbols.holdBlockOpen(isOn);
      else if (isOn) enabled.add(option);
      else enabled.delete(option);
    }
  };
}

const end: Directive = (assembly, cursor) => {
  assembly.hasEnded = true;
  if (!cursor.atEnd) assembly.transfer = settle(parseExpression(assembly, cursor), 'UNDEFXFRAD');
};

/** `.OPDEF NAME value,RL,WL`: of a two-byte value, the low byte comes first. */
const defineOpcode: Directive = (assembly, cursor) => {
  const name = cursor.expectName('ILLOPDEF');
  cursor.accept(',');
  const code = parseAbsolute(assembly, cursor, 'ILLOPDEF');
  if (code < 0 || code > 0xffff) fail('ILLOPDEF', 'an opcode has one or two bytes');
  const operands = cursor.words().map((word): OperandSpec => {
    if (!/^(?:[ARMWV][BWLQOFDGH]|B[BW])$/.test(word)) {
      fail('ILLOPDEF', `no operand is of kind ${word}`);
    }
    const [access, type] = word.toLowerCase();
    return { access: access as Access, type: type as DataType };
  });
  const bytes = code > 0xff ? Uint8Array.of(code, code >> 8) : Uint8Array.of(code);
  assembly.definedInstructions.set(name, { bytes, operands });
};

/** `.LINK "FILE"/QUALIFIER,...`, with the file qualifiers of an options file. */
const nameFiles: Directive = ({ linkFiles }, cursor) => {
  do {
    cursor.peek();
    const text =
      cursor.delimited() +
      (cursor.match(/(?:\s*\/\s*\w+(?:\s*=\s*(?:\([^)]*\)|[\w$]+))?)+/y) ?? '');
    if (text.length > MAX_LINK_TEXT || linkFiles.length === LIMIT.linkFiles)
      fail('DIRSYNX', 'too many files, or too long a name');
    const { files, diagnostics } = parseLinkOptions({ name: '', bytes: bytesOf(text) });
    if (files.length !== 1) fail('DIRSYNX', diagnostics.at(0)?.text ?? 'expected one file');
    linkFiles.push(...files);
  } while (cursor.accept(','));
};

/** An operand specifier without an opcode. */
function reference(type: DataType): Directive {
  return (assembly, cursor) =>
    emitOperand(assembly, parseOperand(assembly, cursor, { access: 'r', type }));
}

export const MODULE_DIRECTIVES: Directives = {
  '.TITLE'({ header }, cursor) {
    header.name = (cursor.match(/[!-:<-~]+/y) ?? header.name).slice(0, MAX_NAME_LENGTH);
    header.title = readFreeText(cursor);
  },
  '.IDENT'({ header }, cursor) {
    cursor.peek();
    header.identification = cursor.delimited().slice(0, MAX_NAME_LENGTH);
  },
  '.END': end,
  '.ENABLE .ENABL': enable(true),
  '.DISABLE .DSABL': enable(false),
  '.DEFAULT'(assembly, cursor) {
    const [what, width] = cursor.words();
    const bytes = what === 'DISPLACEMENT' ? DISPLACEMENT_BYTES.get(width) : undefined;
    assembly.defaultDisplacementBytes = bytes ?? fail('ILLDFLTARG');
  },
  '.OPDEF': defineOpcode,
  '.REF1': reference('b'),
  '.REF2': reference('w'),
  '.REF4': reference('l'),
  '.REF8': reference('q'),
  '.REF16': reference('o'),
  '.LINK': nameFiles,
};
