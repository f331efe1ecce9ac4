import { expectDialogue, Workstation } from '../../dcl/testing/workstation';

const FILES = { 'a.txt': 'one\r\ntwo', 'b.txt': 'three\n' };

test('COPY joins files into one, or copies each, and DIRECTORY shows the tree', () =>
  expectDialogue(
    `
    $ CREATE/DIRECTORY [.SUB]
    $ COPY A.TXT,B BOTH
    $ TYPE BOTH.TXT
    one
    two
    three
    $ COPY/LOG %.TXT [.SUB]*.OLD
    %COPY-S-COPIED, DUA0:[SYSTEM]A.TXT;1 copied to DUA0:[SYSTEM.SUB]A.OLD;1 (1 block)
    %COPY-S-COPIED, DUA0:[SYSTEM]B.TXT;1 copied to DUA0:[SYSTEM.SUB]B.OLD;1 (1 block)
    $ COPY A.TXT,NOSUCH BOTH
    %COPY-E-SEARCHFAIL, error searching for DUA0:[SYSTEM]NOSUCH.TXT;
    -RMS-E-FNF, file not found
    $ DIRECTORY [...]

    Directory DUA0:[SYSTEM]

    A.TXT;1             B.TXT;1             BOTH.TXT;1          SUB.DIR;1

    Total of 4 files.

    Directory DUA0:[SYSTEM.SUB]

    A.OLD;1             B.OLD;1

    Total of 2 files.

    Grand total of 2 directories, 6 files.
    `,
    FILES,
  ));

test("APPEND keeps the file's version and its kind of line end", () => {
  const user = new Workstation(FILES);
  expect(user.command('APPEND/LOG B.TXT A')).toMatch(/appended to DUA0:\[SYSTEM\]A.TXT;1\n$/);
  expect(user.load('a.txt')).toBe('one\r\ntwo\r\nthree\r\n');
});

test('RENAME keeps versions in order, and DELETE wants to be told which', () =>
  expectDialogue(
    `
    $ COPY B.TXT A.TXT
    $ RENAME A.TXT;* .NEW
    $ TYPE A.NEW
    three
    $ DELETE A.NEW
    %DELETE-E-DELVER, explicit version number or wild card required
    $ DELETE/LOG A.NEW;
    %DELETE-I-FILDEL, DUA0:[SYSTEM]A.NEW;2 deleted (1 block)
    $ TYPE A.NEW
    one
    two
    $ DIRECTORY A.TXT
    %DIRECT-W-NOFILES, no files found
    `,
    FILES,
  ));

test('a directory can be entered, and deleted once it is empty', () =>
  expectDialogue(
    `
    $ CREATE/DIRECTORY [.X.Y]
    $ SET DEFAULT [.X.Y]
    $ COPY [--]A.TXT []
    $ COPY A.TXT A.TXT
    $ SET DEFAULT [-]
    $ DELETE Y.DIR;1
    %DELETE-W-FILNOTDEL, error deleting DUA0:[SYSTEM.X]Y.DIR;1
    -SYSTEM-F-DIRNOTEMPTY, directory file is not empty
    $ DELETE [...]*.*;*,SYS$LOGIN:X.DIR;
    $ SHOW DEFAULT
      DUA0:[SYSTEM.X]
    %DCL-I-INVDEF, DUA0:[SYSTEM.X] does not exist
    `,
    FILES,
  ));

test('/CONFIRM asks about each file', () => {
  const user = new Workstation(FILES);
  expect(user.type('DELETE/CONFIRM *.TXT;*')).toBe('DELETE DUA0:[SYSTEM]A.TXT;1 ? [N]: ');
  user.type('');
  user.type('yes');
  expect(user.command('DIRECTORY/NOHEADING/NOTRAILING')).toBe('DUA0:[SYSTEM]A.TXT;1\n');
});

test('CREATE takes what is typed, up to Ctrl/Z', () => {
  const user = new Workstation();
  for (const keys of ['CREATE NOTE.TXT', '$ Dear Ada,', '', '^Z']) user.type(keys);
  expect(user.load('NOTE.TXT')).toBe('$ Dear Ada,\n\n');
});

test('SEARCH shows matching lines, and says by its status when there are none', () =>
  expectDialogue(
    `
    $ SEARCH/NUMBERS *.TXT "T"

    ******************************
    DUA0:[SYSTEM]A.TXT;1

         2\ttwo

    ******************************
    DUA0:[SYSTEM]B.TXT;1

         1\tthree
    $ SEARCH/MATCH=AND/WINDOW=(1,0) A.TXT W,O
    one
    two
    $ SEARCH/EXACT A.TXT ONE
    %SEARCH-I-NOMATCHES, no strings matched
    $ SHOW SYMBOL $STATUS
      $STATUS == "%X08D78053"
    `,
    FILES,
  ));

test('DIFFERENCES shows where files part, up to where they meet again', () =>
  expectDialogue(
    `
    $ DIFFERENCES OLD.TXT NEW
    ************
    File DUA0:[SYSTEM]OLD.TXT;1
        2   b
        3   c
    ******
    File DUA0:[SYSTEM]NEW.TXT;1
        2   x
        3   y
        4   c
    ************
    ************
    File DUA0:[SYSTEM]OLD.TXT;1
        6   f
    ******
    File DUA0:[SYSTEM]NEW.TXT;1
    ************

    Number of difference sections found: 2
    Number of difference records found: 3
    $ DIFFERENCES/OUTPUT=NL: OLD.TXT OLD
    $ SHOW SYMBOL $SEVERITY
      $SEVERITY == "1"
    `,
    { 'old.txt': 'a\nb\nc\nd\ne\nf', 'new.txt': 'a\nx\ny\nc\nd\ne' },
  ));
