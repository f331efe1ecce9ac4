// Whatever is typed, DCL answers with a message or does the work. A host exception inside the node
// would be thrown out of the cluster's run, and fail the test.
import fc from 'fast-check';
import { matchesWildcard, VmsError } from '../defs';
import { formatSpec, splitSpec } from '../files';
import { LEXICAL_FUNCTIONS } from './lexicals';
import { Workstation } from './testing/workstation';

const piecesOf = (pieces: readonly string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((chosen) => chosen.join(''));

const SPEC_PIECES = [
  'A',
  'b',
  '.TXT',
  '.',
  ';',
  '1',
  '-',
  '0',
  '*',
  '%',
  '[',
  ']',
  '<',
  '>',
  ':',
  '...',
  '[.X]',
  '[-]',
  '[000000]',
  'SYS$LOGIN',
  'NL:',
  'SYS$SYSTEM:',
  '_',
  '.DIR',
  'é',
  'constructor',
];
const OPERANDS = [
  '',
  '""',
  '"A.TXT"',
  '"*"',
  '0',
  '-1',
  '99999',
  '2147483647',
  'X',
  '"!AS!#*x!%D"',
  '","',
  '"1-JAN"',
  '"+9999-"',
  '"NAME"',
  '"__proto__"',
];
const VERBS = [
  'TYPE ',
  'DIR ',
  'COPY ',
  'APPEND ',
  'RENAME ',
  'DELETE ',
  'PURGE ',
  'SEARCH ',
  'DIFF ',
  'CREATE/DIR ',
  'CREATE ',
  'SET DEFAULT ',
  'OPEN F ',
  'OPEN/WRITE F ',
  'DEFINE A ',
  'DEFINE SYS$OUTPUT ',
  'RUN ',
  'MCR ',
  'MACRO ',
  'LINK ',
  'LIBRARY/CREATE ',
  'LIBRARY/LIST ',
  '@',
  'HELP ',
];
const LANGUAGE_PIECES = [
  ...[
    'IF ',
    ' THEN ',
    'ELSE',
    'ENDIF',
    'GOSUB NOSUCH',
    'RETURN ',
    'CALL L ',
    'L: ',
    'SUBROUTINE',
    'ENDSUBROUTINE',
    'DECK',
    'EOD',
    'EXIT ',
    'ON ERROR',
  ],
  ...[
    'WRITE F ',
    'READ F ',
    'CLOSE F',
    'SHOW SYMBOL ',
    'DELETE/SYMBOL ',
    'SET ',
    'SHOW ',
    'DEASSIGN ',
    '/ALL',
    '/OUTPUT=',
    '\n$ ',
    '\n',
  ],
  ...[
    'X',
    '1',
    ' ',
    '=',
    ':=',
    '==',
    '"',
    "'",
    "''",
    '&',
    '(',
    ')',
    '[',
    ']',
    ',',
    '+',
    '-',
    '/',
    '*',
    '!',
    '.EQ.',
    '.NOT.',
    'F$LENGTH(',
    '$',
  ],
];

function expectToSurvive(procedures: fc.Arbitrary<string>, numRuns: number): void {
  const user = new Workstation({ 'a.txt': 'text' });
  const reset = ['DEASSIGN/ALL', 'DELETE/SYMBOL/ALL/GLOBAL', 'SET DEFAULT SYS$LOGIN'];
  fc.assert(
    fc.property(procedures, (source) => {
      user.save('fuzz.com', `$ set noon\n$ x = "x"\n$ ${source}`);
      user.command('@SYS$LOGIN:FUZZ.COM');
      for (const command of reset) user.command(command);
      expect(user.command('WRITE SYS$OUTPUT F$ENVIRONMENT("DEPTH")')).toBe('0\n');
    }),
    {
      seed: Number(process.env.FUZZ_SEED ?? 7),
      numRuns: numRuns * Number(process.env.FUZZ_SCALE ?? 1),
      endOnFailure: true,
    },
  );
}

test('any jumble of the language', () => expectToSurvive(piecesOf(LANGUAGE_PIECES, 14), 120));

test('any arguments to a lexical function', () => {
  const call = fc.tuple(
    fc.constantFrom(...Object.keys(LEXICAL_FUNCTIONS)),
    fc.array(fc.constantFrom(...OPERANDS), { maxLength: 4 }),
  );
  expectToSurvive(
    call.map(([name, operands]) => `y = ${name}(${operands.join(',')})\n$ y = f$verify(0)`),
    120,
  );
});

test('any file specifications to a command', () => {
  const command = fc.tuple(
    fc.constantFrom(...VERBS),
    fc.array(piecesOf(SPEC_PIECES, 4), { maxLength: 2 }),
  );
  expectToSurvive(
    command.map(([verb, specs]) => verb + specs.join(' ')),
    120,
  );
});

test('a file specification is refused with a status, or reads the same when written out again', () => {
  fc.assert(
    fc.property(fc.oneof(piecesOf(SPEC_PIECES, 8), fc.string({ unit: 'binary-ascii' })), (text) => {
      try {
        splitSpec(text);
      } catch (error) {
        return expect(error).toBeInstanceOf(VmsError);
      }
      expect(splitSpec(formatSpec(splitSpec(text)))).toEqual(splitSpec(text));
      expect(formatSpec(splitSpec(text))).not.toMatch(/[/\\~ ]/);
    }),
    { seed: 7, numRuns: 3000 },
  );
});

test('wildcards match as the same regular expression does', () => {
  fc.assert(
    fc.property(piecesOf(['A', 'B'], 6), piecesOf(['A', 'B', '*', '%'], 6), (text, pattern) => {
      const expression = new RegExp(`^${pattern.replaceAll('*', '.*').replaceAll('%', '.')}$`);
      expect(matchesWildcard(text, pattern)).toBe(expression.test(text));
    }),
    { seed: 7, numRuns: 1000 },
  );
});
