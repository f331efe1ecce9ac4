// Whatever has happened to a file, what reads it gives a result or a message, and the node stays up.
import fc from 'fast-check';
import { damagedFile, furnished, readAs } from './cases';
import { damagedText, seeded } from './damage';
import { READERS } from './samples';

const subject = furnished();

test.each(READERS)(
  '%s is read when sound, and does no harm when damaged',
  (path, procedure, shown) => {
    const sound = subject.load(path);
    const output = readAs(subject, path, sound, procedure);
    expect(output).toMatch(shown);
    expect(output).not.toMatch(/%\w+-[WEF]-/);
    fc.assert(
      fc.property(
        damagedFile(path, sound),
        (bytes) => void readAs(subject, path, bytes, procedure),
      ),
      seeded(4),
    );
  },
);

test('a damaged header does no harm', () => {
  const header = `owner=[1,7]
protection=S:RWED,O:RWED,G:RE,W:R
organization=REL
recordFormat=FIX
recordAttributes=2
maxRecordSize=6
maxRecordNumber=9
`;
  const procedure = `$ DIRECTORY/FULL HEADED.DAT
$ TYPE HEADED.DAT
$ APPEND WORDS.TXT HEADED.DAT
$ OPEN/READ/WRITE FILE HEADED.DAT
$ READ FILE LINE
$ WRITE/UPDATE FILE LINE`;
  const shownWith = (text: string): string => {
    subject.save('HEADED.DAT', 'record\n');
    subject.save('SYSTEM/~vms/HEADED.DAT;1.hdr', text);
    return subject.endure(procedure);
  };
  expect(shownWith(header)).toMatch(/Relative[^]*^record$/m);
  fc.assert(
    fc.property(damagedText(header), (text) =>
      expect(shownWith(text)).toContain('Total of 1 file'),
    ),
    seeded(15),
  );
});

describe('blanks that were pasted from a web page', () => {
  const pasted = (text: string): string => text.replaceAll('~', '\xc2\xa0');

  test('are blanks to DCL, except in a string', () => {
    subject.save('PASTED.COM', pasted('~$~~X~=~"a~b"\n$~WRITE~SYS$OUTPUT~-~\n~X~!~text\n'));
    expect(subject.endure('$ @PASTED')).toBe('\na\xa0b\n$ ');
  });

  test('are blanks to the assembler and the linker, except in a string', () => {
    const source = `TEXT:~.ASCID~/a~b/
~.ENTRY~START,~0~;~text
~PUSHAQ~TEXT~
~CALLS~#1,~G^LIB$PUT_OUTPUT
~$EXIT_S~#1~;~text
~.END~START`;
    subject.save('PASTED.MAR', pasted(source));
    subject.save('PASTED.OPT', pasted('~PASTED~\nSTACK~=~30'));
    expect(subject.endure('$ MACRO PASTED\n$ LINK PASTED/OPTIONS\n$ RUN PASTED')).toBe(
      '\na\xa0b\n$ ',
    );
  });
});

test.each([
  [
    'a file of options that is too long',
    'X.OPT',
    '!\n'.repeat(130_000),
    '$ LINK X/OPTIONS',
    'longer than 250000 bytes',
  ],
  [
    'options that name too many files',
    'X.OPT',
    'PART\n'.repeat(1001),
    '$ LINK/NOEXECUTABLE X/OPTIONS',
    'more than 1000 files',
  ],
  [
    'a number of 15,000 digits',
    'X.MAR',
    `.FLOAT ${'1'.repeat(15_000)}X\n`,
    '$ MACRO X',
    'FLTPNTSYNX',
  ],
])('%s is refused', (_what, path, text, procedure, message) => {
  subject.save(path, text);
  expect(subject.endure(procedure, { patienceMs: 60_000 })).toContain(message);
});
