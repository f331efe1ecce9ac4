// The assembler's messages. An error ends its statement; a fatal error ends the assembly.
import type { Severity } from '../diagnostic';
import { MAX_NAME_LENGTH, MAX_PSECTS } from '../object/module';
import { LIMIT } from './limits';

export const MESSAGES = {
  GENINFO: ['I', 'Generated INFO'],

  ABSDATA: ['W', 'Code or data in an absolute PSECT is not stored'],
  DATATRUNC: ['W', 'Data truncation error'],
  EXPOVR32: ['W', 'Expression overflowed 32 bits'],
  GENWRN: ['W', 'Generated WARNING'],
  ILLSYMLEN: ['W', `Symbol exceeds ${MAX_NAME_LENGTH} characters`],
  MISSINGEND: ['W', 'Missing .END statement'],

  ALIGNXCEED: ['E', 'Alignment exceeds PSECT alignment'],
  ASCTOOLONG: ['E', 'ASCII string too long'],
  ASGNMNTSYN: ['E', 'Assignment syntax error'],
  BLKEXPNABS: ['E', 'Block expression not absolute'],
  BRDESTRANG: ['E', 'Branch destination out of range'],
  CANTLOCMAC: ['E', "Can't locate macro in macro libraries"],
  DIRSYNX: ['E', 'Directive syntax error'],
  DIVBYZERO: ['E', 'Division by zero error'],
  EMSKNOTABS: ['E', 'Entry mask not absolute'],
  ENDWRNGMAC: ['E', 'Statement ends wrong MACRO'],
  FLTPNTSYNX: ['E', 'Floating point syntax error'],
  GENERR: ['E', 'Generated ERROR'],
  IFEXPRNABS: ['E', 'IF expression not absolute'],
  ILLBRDEST: ['E', 'Illegal branch destination'],
  ILLCHR: ['E', 'Illegal character'],
  ILLDFLTARG: ['E', 'Illegal argument for .DEFAULT directive'],
  ILLEXPR: ['E', 'Illegal expression'],
  ILLIFCOND: ['E', 'Illegal IF condition'],
  ILLINDXREG: ['E', 'Invalid index register'],
  ILLMACARGN: ['E', 'Illegal MACRO argument name'],
  ILLMACNAM: ['E', 'Illegal MACRO name'],
  ILLMASKBIT: ['E', 'Reserved bits set in ENTRY mask'],
  ILLMODE: ['E', 'Illegal mode'],
  ILLOPDEF: ['E', 'Illegal format for .OPDEF'],
  ILLREGHERE: ['E', 'This register may not be used here'],
  INVALIGN: ['E', 'Invalid alignment'],
  MACLBFMTER: ['E', 'Macro library format error'],
  MAYNOTINDX: ['E', 'This mode may not be indexed'],
  MLBOPNERR: ['E', 'Error opening macro library'],
  MSGCMAIIF: ['E', 'Missing comma in .IIF statement'],
  MULDEFLBL: ['E', 'Multiple definition of label'],
  NOTDECSTRG: ['E', 'Illegal character in decimal string'],
  NOTENABOPT: ['E', 'Not a legal ENABLE option'],
  NOTENUFOPR: ['E', 'Not enough operands supplied'],
  NOTINANIF: ['E', 'Statement outside condition body'],
  NOTINMACRO: ['E', 'Statement not in MACRO body'],
  NOTLGLISOP: ['E', 'Not a legal listing option'],
  NOTPSECOPT: ['E', 'Not a valid PSECT option'],
  OPRNDSYNX: ['E', 'Operand syntax error'],
  PACTOOLONG: ['E', 'Packed decimal string too long'],
  PSECBUFOVF: ['E', `More than ${LIMIT.savedPsects} PSECT contexts saved`],
  PSECBUFUND: ['E', 'No PSECT context has been saved'],
  PSECOPCNFL: ['E', 'Conflicting PSECT options'],
  REGOPSYNX: ['E', 'Register operand syntax error'],
  RPTCNTNABS: ['E', 'Repeat count not absolute'],
  SYMNOTABS: ['E', 'Symbol is not absolute'],
  TOOMNYARGS: ['E', 'Too many arguments in MACRO call'],
  TOOMNYOPND: ['E', 'Too many operands for instruction'],
  TOOMNYPSEC: ['E', `More than ${MAX_PSECTS} PSECTs declared`],
  TOOMNYTRM: ['E', `Expression has more than ${LIMIT.termsInExpression} terms`],
  UNDEFSYM: ['E', 'Undefined symbol'],
  UNDEFXFRAD: ['E', 'Undefined transfer address'],
  UNRECSTMT: ['E', 'Unrecognized statement'],
  UNTERMARG: ['E', 'Unterminated argument'],
  UNTERMCOND: ['E', 'Unterminated conditional'],
  UNTERMMAC: ['E', 'Macro definition or repeat block has no end'],

  EXPTOOBIG: [
    'F',
    `Statement expands to more than ${LIMIT.expandedLines} lines or ${LIMIT.expandedCharacters} characters`,
  ],
  IFLEVLXCED: ['F', `Conditionals are nested more than ${LIMIT.conditionalDepth} deep`],
  LINTOOLONG: ['F', `Statement is longer than ${LIMIT.statementCharacters} characters`],
  MACTOODEEP: ['F', `Macros and repeat blocks are nested more than ${LIMIT.expansionDepth} deep`],
  MODTOOBIG: ['F', `Module stores more than ${LIMIT.storedBytes} bytes or ${LIMIT.fields} values`],
  PSECTOOBIG: ['F', `Location is not between 0 and ${LIMIT.psectBytes}`],
  SRCTOOBIG: ['F', `Source is larger than ${LIMIT.sourceBytes} bytes`],
  TOOMNYERR: ['F', `More than ${LIMIT.diagnostics} messages`],
} as const satisfies Record<string, readonly [Severity, string]>;

export type Ident = keyof typeof MESSAGES;

export class AssemblyError extends Error {
  constructor(
    readonly ident: Ident,
    readonly detail?: string,
  ) {
    super(ident);
  }
}

export function fail(ident: Ident, detail?: string): never {
  throw new AssemblyError(ident, detail);
}
