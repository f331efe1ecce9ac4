// What procedures written for real systems lean on, beyond the language itself.
import { textOf } from '../defs';
import { dedent, Workstation } from './testing/workstation';

const FILES = {
  'fruit.dat': 'pear  12\napple  7\nfig   12\napple 30\n',
  'spaced.dat': 'PEAR 12\n\napple 7\nfig 12\napple 30\n',
};

let station: Workstation;
beforeAll(() => (station = new Workstation(FILES)));

function expectOutput(source: string, output: string): void {
  station.save('test.com', source);
  expect(station.command('@TEST')).toBe(dedent(output));
}

it('sorts and merges by keys', () => {
  station.expectDialogue(`
    $ SORT/KEY=(POS:7,SIZ:2,DECIMAL,DESC)/KEY=(POSITION=1,SIZE=5) FRUIT SYS$OUTPUT
    apple 30
    fig   12
    pear  12
    apple  7
    $ SORT/NODUPLICATES/KEY=(POS:1,SIZ:5) FRUIT KINDS
    $ MERGE/KEY=(POS:1,SIZ:1)/NODUP KINDS,KINDS SYS$OUTPUT
    apple  7
    fig   12
    pear  12
    $ MERGE FRUIT,KINDS X
    %SORT-E-BAD_ORDER, merge input file DUA0:[SYSTEM]FRUIT.DAT;1 is out of order
  `);
});

it('narrows any file command by name, date and owner', () => {
  station.expectDialogue(`
    $ COPY/EXCLUDE=(SP*,KINDS) *.DAT *.TMP
    $ DELETE/BEFORE=YESTERDAY *.TMP;*
    $ DIRECTORY/NOHEADING/NOTRAILING/SINCE/BY_OWNER *.TMP
    DUA0:[SYSTEM]FRUIT.TMP;1
    $ DIRECTORY/SIZE/NOTRAILING/WIDTH=(FILENAME=12) *.TMP

    Directory DUA0:[SYSTEM]

    FRUIT.TMP;1        1
    $ COPY/REPLACE SPACED.DAT FRUIT.TMP;1
    $ SEARCH/REMAINING/LOG FRUIT.TMP FIG
    %SEARCH-S-MATCHED, DUA0:[SYSTEM]FRUIT.TMP;1 - 5 records, 1 match
    fig 12
    apple 30
    $ DIFFERENCES/IGNORE=(CASE,SPACING,BLANK) FRUIT.DAT FRUIT.TMP
    Number of difference sections found: 0
    Number of difference records found: 0
    $ DELETE/LOG/BEFORE=TOMORROW *.TMP;*
    %DELETE-I-FILDEL, DUA0:[SYSTEM]FRUIT.TMP;1 deleted (1 block)
  `);
});

it('answers what portable procedures ask', () => {
  expectOutput(
    `
    $ say = "write sys$output"
    $ define/translation=(concealed,terminal)/name=confine root dua0:[system.]
    $ say f$trnlnm("root",,,,,"concealed"), f$trnlnm("root",,,,,"confine"), f$trnlnm("root",,,,,"table")
    $ say f$file("fruit.dat", "lrl"), f$file("fruit.dat", "known"), " ", f$environment("protection")
    $ say f$message(44, "ident,text"), f$fao(" !UL !1%Cbox!0%Cnothing!%Eboxes!%F!!", 2)
    $ say f$device("*", "disk", "ra81"), "|", f$device("*", "disk", "ra81"), "|", f$device("_NL*")
    $ say f$fao("!%U ", f$identifier("student", "name_to_number")), f$identifier(65540, "number_to_name")
    $ set control=t
    $ say f$environment("control")
    $ set verify
    $ set noon ! 'f$verify(0)'
    $ say "quiet"
    `,
    `
    TRUETRUEFALSE
    8FALSE SYSTEM=RWED, OWNER=RWED, GROUP=RE, WORLD=RE
    %ABORT, abort 2 boxes!
    _DUA0:||_NLA0:
    [200,1] SYSTEM
    T,Y
    quiet
    `,
  );
});

it('runs data lines as a procedure, and takes a qualifier after a prompt', () => {
  expectOutput(
    `
    $ set prompt = "a/b> " /nocarriage_control
    $ @sys$input
    $ deck
    $ write sys$output f$environment("depth"), f$environment("prompt"), "|"
    $ eod
    $ set prompt
    `,
    '2a/b> |\n',
  );
});

it('gives up a READ when its time is out', () => {
  station.save(
    'test.com',
    '$ read/time_out=2/error=late sys$command x\n$ late: write sys$output f$message($status)\n',
  );
  expect(station.type('@TEST', 1500)).not.toContain('TMO');
  station.cluster.run(3000);
  expect(station.terminal.text).toMatch(/%RMS-W-TMO, .*\n\$ $/);
});

it('shows a long file a screen at a time', () => {
  station.save(
    'long.txt',
    Array.from({ length: 50 }, (_, index) => `line ${index + 1}\n`).join(''),
  );
  expect(station.command('TYPE/PAGE LONG.TXT')).toMatch(/^line 1\n[^]*line 22\n$/);
  expect(station.command('')).toMatch(/^line 23\n[^]*line 44\n$/);
  expect(station.type('^Z')).toBe('$ ');
});

it("obeys a login procedure's key definitions", () => {
  let shown = '';
  const terminal = station.cluster.openTerminal('ALPHA', {
    username: 'SYSTEM',
    onOutput: (bytes, kind) => (shown += kind === 'output' ? textOf(bytes) : ''),
  })!;
  const keys = [
    'SET TERMINAL/APPLICATION_KEYPAD\r',
    'DEFINE/KEY/NOLOG PF1 "WRITE SYS$OUTPUT "/SET_STATE=GOLD\r',
    'DEFINE/KEY/NOLOG/IF_STATE=GOLD/TERMINATE/NOECHO KP7 "*7"\r',
    '\x1bOP6\x1bOw',
    'SHOW KEY/ALL\r',
  ];
  for (const text of keys) {
    station.cluster.runUntil(() => terminal.wantsInput);
    terminal.type(new TextEncoder().encode(text));
  }
  station.cluster.runUntil(() => terminal.wantsInput);
  expect(shown).toMatch(
    /\r\n42\r\nDEFAULT keypad definitions:\r\n {2}PF1 = "WRITE SYS\$OUTPUT "\r\n$/,
  );
  expect(shown).toContain('\x1b=');
});
