import { VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf } from '../defs';
import { expectDialogue, Workstation } from '../dcl/testing/workstation';
import { MemoryDisk } from '../disk';
import { MacroNode } from '../testing/macro-node';

test('protection is set, shown and inherited by the next version', () =>
  expectDialogue(
    `
    $ SET PROTECTION=(G:RWE,WORLD)/LOG A.TXT
    %SET-I-MODIFIED, DUA0:[SYSTEM]A.TXT;1 now has owner [1,4] and protection (RWED,RWED,RWE,)
    $ SET FILE/OWNER=[200,1] A.TXT
    $ SET PROTECTION=(S:R,W:E)/DEFAULT
    $ SHOW PROTECTION
      SYSTEM=R, OWNER=RWED, GROUP=RE, WORLD=E
    $ COPY A.TXT A.TXT
    $ COPY A.TXT B.TXT
    $ SET PROTECTION A.TXT;1
    $ DIRECTORY/OWNER/PROTECTION/NOTRAILING

    Directory DUA0:[SYSTEM]

    A.TXT;2               [200,1]         (RWED,RWED,RWE,)
    A.TXT;1               [200,1]         (R,RWED,RE,E)
    B.TXT;1               [1,4]           (R,RWED,RE,E)
    $ WRITE SYS$OUTPUT F$FILE_ATTRIBUTES("A.TXT", "PRO"), " ", F$FILE_ATTRIBUTES("A.TXT", "UIC")
    SYSTEM=RWED, OWNER=RWED, GROUP=RWE, WORLD [200,1]
    $ SET PROTECTION=W:X A.TXT
    %DCL-W-IVPROT, invalid protection specification - check spelling and syntax
     \\W:X\\
    `,
    { 'a.txt': 'text' },
  ));

test('DIRECTORY/FULL shows the header', () => {
  const shown = new Workstation({ 'a.exe': 'x' }).command('DIRECTORY/FULL');
  expect(shown.replace(/Revised: .*\d\n/, '')).toBe(`
Directory DUA0:[SYSTEM]

A.EXE;1
Size:          1              Owner:    [1,4]
File organization:  Sequential
Record format:      Fixed length 512 byte records
Record attributes:  None
File protection:    System:RWED, Owner:RWED, Group:RE, World:RE

Total of 1 file, 1 block.
`);
});

describe('what STUDENT may do to a file', () => {
  let node: MacroNode;
  let student: VirtualTerminal;
  beforeAll(() => {
    node = new MacroNode();
    student = node.logIn('STUDENT');
  });
  const ACTS = {
    R: 'TYPE A.COM',
    W: 'APPEND NL: A.COM',
    E: '@A',
    C: 'SET FILE A.COM',
    D: 'DELETE A.COM;',
  };

  test.each([
    ['[200,1]', 'S,O,G,W', '', 'C'],
    ['[200,1]', 'S,O:R,G:W,W:D', '', 'RWECD'],
    ['[200,2]', 'S:RWED,O:RWED,G:E,W', '', 'E'],
    ['[300,1]', 'S:RWED,O:RWED,G:RWED,W:R', '', 'RE'],
    ['[300,1]', 'S:RW,O:D,G,W', 'SYSPRV', 'RWEC'],
    ['[300,1]', 'S:RWED,O,G,W', 'GRPPRV', ''],
    ['[200,2]', 'S:D,O,G,W', 'GRPPRV', 'CD'],
    ['[300,1]', 'S,O,G,W', 'READALL', 'RE'],
    ['[300,1]', 'S,O,G,W', 'BYPASS', 'RWECD'],
  ])('owned by %s, with (%s) and privilege %j, is %j', (owner, code, privilege, allowed) => {
    node.command('DELETE [STUDENT]*.*;*');
    node.cluster.disk.write(['STUDENT', 'a.com'], bytesOf('$ EXIT\n'));
    expect(node.command(`SET FILE/OWNER=${owner}/PROTECTION=(${code}) [STUDENT]A.COM`)).toEqual([]);
    const bit = { SYSPRV: 28n, BYPASS: 29n, GRPPRV: 34n, READALL: 35n }[privilege];
    const grant = () => (node.process('STUDENT')!.privileges = bit ? 1n << bit : 0n);
    const done = Object.entries(ACTS).filter(([, command]) => {
      grant();
      const shown = student.command(command);
      expect(shown).toMatch(/^[^%]*$|-RMS-E-PRV, /);
      return !shown.includes('%');
    });
    expect(done.map(([letter]) => letter).join('')).toBe(allowed);
  });

  test('a directory guards what is in it, and a file cannot be given away', () => {
    node.command('CREATE/DIRECTORY/PROTECTION=(G,W:E) [.PASS]');
    node.command('CREATE/DIRECTORY/PROTECTION=(G,W) [.SHUT]');
    node.command('CREATE/DIRECTORY/PROTECTION=W:RWE [.SHUT.OPEN],[.DROP]');
    for (const place of ['PASS', 'SHUT', 'SHUT.OPEN']) node.command(`COPY NL: [.${place}]X.TXT`);
    const isAllowed = (command: string): boolean =>
      !student.command(command).includes('-RMS-E-PRV');
    const allowed = [
      'TYPE [SYSTEM.PASS]X.TXT',
      'COPY NL: [SYSTEM.DROP]MINE.TXT',
      'DELETE [SYSTEM.DROP]MINE.TXT;',
      'COPY NL: MINE.TXT',
    ];
    const refused = [
      'DIRECTORY [SYSTEM.PASS]',
      'TYPE [SYSTEM.SHUT]X.TXT',
      'TYPE [SYSTEM.SHUT.OPEN]X.TXT',
      'SET FILE/OWNER=[1,4] MINE.TXT',
      'CREATE/DIRECTORY/OWNER=[1,4] [.X]',
    ];
    expect([...allowed, ...refused].filter(isAllowed)).toEqual(allowed);
    expect(student.command('DIRECTORY [SYSTEM...]X.TXT')).toMatch('NOFILES');
  });
});

test('RENAME keeps the date and the header, and moves a directory with all that is in it', () => {
  let nowMs = Date.UTC(1985, 2, 1);
  const user = new Workstation(
    { 'a.txt': 'text' },
    { disk: new MemoryDisk({ nowMs: () => nowMs }) },
  );
  nowMs = Date.UTC(1986, 2, 1);
  user.expectDialogue(`
    $ CREATE/DIRECTORY/OWNER=[200,1]/PROTECTION=W [.OLD.DEEP]
    $ SET PROTECTION=G:W A.TXT
    $ RENAME A.TXT [.OLD.DEEP]B
    $ RENAME [.OLD.DEEP]B.TXT ;5
    $ RENAME OLD.DIR NEW
    $ DIRECTORY/DATE/SECURITY/NOTRAILING [.NEW.DEEP]

    Directory DUA0:[SYSTEM.NEW.DEEP]

    B.TXT;5                1-MAR-1985 00:00  [1,4]           (RWED,RWED,W,RE)
    $ DIRECTORY/SECURITY/NOTRAILING

    Directory DUA0:[SYSTEM]

    NEW.DIR;1             [200,1]         (RWED,RWED,RE,)
    $ RENAME NEW.DIR [.NEW.DEEP]
    %RENAME-E-NOTRENAMED, DUA0:[SYSTEM]NEW.DIR;1 not renamed to DUA0:[SYSTEM.NEW.DEEP]NEW.DIR;
    -RMS-E-IDR, invalid directory rename operation
    $ CREATE/DIRECTORY [.2.3.4.5.6.7]
    $ RENAME NEW.DIR [.2.3.4.5.6.7]
    %RENAME-E-NOTRENAMED, DUA0:[SYSTEM]NEW.DIR;1 not renamed to DUA0:[SYSTEM.2.3.4.5.6.7]NEW.DIR;
    -RMS-F-DIR, error in directory name
  `);
});
