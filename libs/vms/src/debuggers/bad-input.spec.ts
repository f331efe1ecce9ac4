// Whatever is typed, each tool answers in its own words and asks for more. A host exception would be
// thrown from the cluster's run.
import fc from 'fast-check';
import { Desk, stationWith } from './testing/desk';
import { PROGRAMS } from './testing/programs';

const station = stationWith({ 'SUM.MAR': PROGRAMS['SUM.MAR'] });
const SETTINGS = {
  seed: Number(process.env.FUZZ_SEED ?? 8),
  numRuns: 100 * Number(process.env.FUZZ_SCALE ?? 1),
  endOnFailure: true,
};

const piecesOf = (pieces: readonly string[], maxLength: number): fc.Arbitrary<string> =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((chosen) => chosen.join(''));

const anyOf = (words: string): fc.Arbitrary<string> => fc.constantFrom(...words.split('|'));
const joined = (...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
  fc.tuple(...parts).map((chosen) => chosen.join(''));
const mostly = (usual: fc.Arbitrary<string>): fc.Arbitrary<string> =>
  fc.oneof(
    { weight: 8, arbitrary: usual },
    piecesOf([...`=,:()<.^\\@-+*/'"; %0Xé`], 5),
    fc.string(),
  );

const term = anyOf(
  String.raw`TOTAL|HELLO|START|LOOP|SUM\ADD|NO\X|R0|PC|PSL|0|3FF|404|5FE|FFFFFFFF|123456789|.|^|\|%LINE 14|^D9`,
);
const expression = mostly(
  joined(anyOf('||||@|-|NOT '), term, fc.oneof(anyOf(''), joined(anyOf('+|/|@|:|,| MOD '), term))),
);
const instruction = joined(
  anyOf("'|'|'X: "),
  fc.oneof(
    anyOf('RET|PUSHL R2|MOVL #3,R2|.LONG 1|'),
    joined(anyOf('BRB |BEQL |SOBGTR R0,|PUSHL #|CLRQ @|TSTF #|JMP G^|INCL B^'), expression),
  ),
  anyOf("'"),
);
const contents = fc.oneof(expression, instruction, anyOf("1.5|1E99|''|'é'"));
const format = anyOf(
  '||/I|/I|/ASCII|/ASCII:0|/ASCID|/ASCIZ|/ASCIC|/B|/QUAD|/OCTA|/FLOAT|/G|/BIN|/DEC|/X',
);

/** `changes` are the verbs that take a location and contents. A hyphen would ask for another line. */
function commands(changes: string, others: string): fc.Arbitrary<string> {
  const common = 'EVALUATE |DEFINE X=|SET MODE |SET SCOPE |SHOW SYMBOL |SET |HELP |@|';
  return fc
    .oneof(
      joined(
        anyOf('EXAMINE'),
        format,
        anyOf(' '),
        expression.filter((text) => !text.includes(':')),
      ),
      joined(anyOf(changes), format, anyOf(' '), expression, anyOf('='), contents),
      joined(anyOf(common + others), expression),
    )
    .filter((line) => !/-\s*(!|$)/.test(line));
}

test('the debugger', () => {
  const desk = Desk.loggedIn(station.cluster);
  desk.command('RUN SUM');
  const verbs =
    'SET BREAK |SET WATCH |SET TRACE LOOP WHEN |CANCEL TRACE |SHOW CALLS |TYPE |SYMBOLIZE ';
  fc.assert(
    fc.property(commands('DEPOSIT', verbs), (line) => {
      expect(desk.send(`${line}\r`)).toMatch(/\nDBG> $/);
    }),
    SETTINGS,
  );
  expect(desk.text.match(/^%(?!DEBUG-)\w+-.*/gm)).toBeNull();
});

test('PATCH', () => {
  const desk = Desk.loggedIn(station.cluster);
  desk.command('PATCH/NOJOURNAL SUM');
  const verbs =
    'ALIGN/PAGE |SET ECO |CHECK ECO |SET PATCH_AREA |SET PATCH_AREA/INITIALIZE=10 |INSERT LOOP=';
  const items = contents.filter((text) => !/-\s*(!|$)/.test(text));
  fc.assert(
    fc.property(
      commands('DEPOSIT|DEPOSIT|REPLACE|INSERT|DELETE|VERIFY', verbs),
      items,
      (line, item) => {
        let shown = desk.send(`${line}\r`);
        for (let asked = 0; /\n(LOC|OLD|NEW)> {2}$/.test(shown) && asked < 8; asked++)
          shown = desk.send(asked % 2 ? 'EXIT\r' : `${item}\r`);
        expect(shown).toMatch(/\nPATCH>$/);
      },
    ),
    SETTINGS,
  );
  expect(desk.text.match(/^%(?!PATCH-).*/gm)).toBeNull();
});

test('DELTA', () => {
  const desk = Desk.loggedIn(station.cluster);
  for (const line of ['SET PROCESS/PRIVILEGES=NOCMKRNL', 'DEFINE LIB$DEBUG DELTA', 'RUN SUM'])
    desk.command(line);
  const keys = [
    ...'0123FGHRXQ.,:+-*%@ /"!=[?\r\n\t\x1b\x7f\xe9',
    '200',
    '400',
    ';B',
    ';X',
    ';E',
    ';M',
    '[B',
    '[L',
    "'a'",
  ];
  fc.assert(
    fc.property(piecesOf(keys, 8), (typed) => {
      desk.send(typed);
      expect(desk.send('??[L1+1=')).toMatch(/00000002 $/);
    }),
    SETTINGS,
  );
});
