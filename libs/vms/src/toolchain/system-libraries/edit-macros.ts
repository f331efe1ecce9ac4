// The EO$ macros, which write a pattern for the EDITPC instruction, one operator each.
import { macroModule, type LibraryModule } from '../librarian/library-file';
import { macroText } from './service-macros';

/** The most that the low half of an operator's byte can count. */
const MAX_REPEAT = 15;

interface Family {
  readonly operators: Readonly<Record<string, number>>;
  readonly formal: string;
  body(code: number): string[];
}

const FAMILIES: readonly Family[] = [
  {
    operators: { END: 0, END_FLOAT: 1, CLEAR_SIGNIF: 2, SET_SIGNIF: 3, STORE_SIGN: 4 },
    formal: '',
    body: (code) => [`.BYTE\t${code}`],
  },
  {
    operators: {
      LOAD_FILL: 0x40,
      LOAD_SIGN: 0x41,
      LOAD_PLUS: 0x42,
      LOAD_MINUS: 0x43,
      INSERT: 0x44,
    },
    formal: 'CHAR',
    // A lone character stands for itself; anything longer is an expression.
    body: (code) => [
      `.BYTE\t${code}`,
      '.IF\tNE,%LENGTH(<CHAR>)-1',
      '.BYTE\tCHAR',
      '.IFF',
      '.IIF\tIDN,<CHAR>,</>, .ASCII |/|',
      '.IIF\tDIF,<CHAR>,</>, .ASCII /CHAR/',
      '.ENDC',
    ],
  },
  {
    operators: { BLANK_ZERO: 0x45, REPLACE_SIGN: 0x46, ADJUST_INPUT: 0x47 },
    formal: 'LEN',
    body: (code) => [`.BYTE\t${code},LEN`],
  },
  {
    operators: { FILL: 0x80, MOVE: 0x90, FLOAT: 0xa0 },
    formal: 'COUNT',
    body: (code) => [
      `.BYTE\t${code + MAX_REPEAT}[<COUNT>-1/${MAX_REPEAT}]`,
      `.BYTE\t${code}+<COUNT>-<<COUNT>-1/${MAX_REPEAT}*${MAX_REPEAT}>`,
    ],
  },
];

export function editMacros(): LibraryModule[] {
  return FAMILIES.flatMap((family) =>
    Object.entries(family.operators).map(([operator, code]) => {
      const name = `EO$${operator}`;
      return macroModule(name, () => macroText(name, family.formal, family.body(code)));
    }),
  );
}
