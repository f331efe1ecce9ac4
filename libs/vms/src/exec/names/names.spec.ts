import { Mode } from '@vaxcluster/vax';
import { MacroNode } from '../../testing/macro-node';

const MACROS = `
        $LNMDEF
        .MACRO TEXT STRING,?HERE,?AFTER
        BRB AFTER
HERE:   .ASCID /STRING/
AFTER:  PUSHAQ HERE
        .ENDM
        .MACRO DEFINE TABLE,NAME,VALUE,ATTRIBUTES=0,MODE=3
        MOVL #ATTRIBUTES,FLAGS
        MOVL #MODE,ACMODE
        TEXT VALUE
        POPL R0
        MOVW (R0),ONE
        MOVL 4(R0),ONE+4
        PUSHAL ONE
        PUSHAL ACMODE
        TEXT NAME
        TEXT TABLE
        PUSHAL FLAGS
        CALLS #5,G^SYS$CRELNM
        .ENDM
        .MACRO SHOW NAME,TABLE=LNM$FILE_DEV,ATTRIBUTES=0
        MOVL #ATTRIBUTES,FLAGS
        PUSHAL ANSWERS
        PUSHL #0
        TEXT NAME
        TEXT TABLE
        PUSHAL FLAGS
        CALLS #5,G^SYS$TRNLNM
        JSB REPORT
        .ENDM
        .MACRO REMOVE TABLE,NAME
        PUSHL #0
        TEXT NAME
        TEXT TABLE
        CALLS #3,G^SYS$DELLNM
        .ENDM
`;
const DATA = `
        MOVL #1,R0
        RET
REPORT: BLBS R0,10$
        STATUS
        RSB
10$:    SAY <!AD !7AD>,LENGTH,#VALUE,#7,#TABLE
        RSB
ONE:    ITEM 0,LNM$_STRING,0
        .LONG 0
ANSWERS: ITEM 4,LNM$_INDEX,INDEX
        ITEM 20,LNM$_STRING,VALUE,LENGTH
        ITEM 31,LNM$_TABLE,TABLE
        ITEM 4,LNM$_MAX_INDEX,HIGHEST
        .LONG 0
FLAGS:  .LONG 0
ACMODE: .LONG 0
INDEX:  .LONG 0
LENGTH: .LONG 0
HIGHEST: .LONG 0
VALUE:  .BLKB 20
TABLE:  .BLKB 31`;

const program = (body: string): string => MACROS + body + DATA;

describe('logical names', () => {
  const node = new MacroNode();

  it('are looked for in the process, job, group and system tables in turn', () => {
    const tables = ['PROCESS', 'JOB', 'GROUP', 'SYSTEM'];
    const body = [
      ...tables.map((table) => `DEFINE LNM$${table},PLACE,${table}`),
      ...tables.map(() => `SHOW PLACE\nREMOVE LNM$FILE_DEV,PLACE`),
      'SHOW PLACE',
    ];
    expect(node.run(program(body.join('\n')))).toEqual([
      'PROCESS LNM$PRO',
      'JOB LNM$JOB',
      'GROUP LNM$GRO',
      'SYSTEM LNM$SYS',
      'NOLOGNAM',
    ]);
  });

  it('are shared by a job, by a group, or by nobody', () => {
    node.run(
      program('DEFINE LNM$JOB,J,job\nDEFINE LNM$GROUP,G,group\nDEFINE LNM$PROCESS,P,mine,,2'),
    );
    const look = program('SHOW P\nSHOW J\nSHOW G');
    const seenBy = (qualifiers: string): string[] | null => {
      const start = node.terminal.text.length;
      node.start('OTHER', look, qualifiers);
      return node.terminal.text.slice(start).match(/NOLOGNAM|job|group|mine/g);
    };
    expect(seenBy('')).toEqual(['NOLOGNAM', 'job', 'group']);
    expect(seenBy('/DETACHED')).toEqual(['NOLOGNAM', 'NOLOGNAM', 'group']);
    expect(seenBy('/UIC=[7,7]')).toEqual(['NOLOGNAM', 'NOLOGNAM', 'NOLOGNAM']);
  });

  it('can be search lists, read by index', () => {
    node.exec.logicalNames.define('system', 'LIST', ['A', 'BB'], Mode.executive);
    const shown = node.run(
      program('SHOW LIST\nINCL INDEX\nSHOW LIST\nINCL INDEX\nSHOW LIST\nSAY !UL,HIGHEST'),
    );
    expect(shown).toEqual(['A LNM$SYS', 'BB LNM$SYS', ' LNM$SYS', '1']);
  });

  it('of an outer mode hide an inner one until the image exits, unless that has NO_ALIAS', () => {
    const first =
      'DEFINE LNM$PROCESS,N,inner,,2\nDEFINE LNM$PROCESS,N,outer\nSHOW N\nDEFINE LNM$PROCESS,N,again\nSTATUS';
    expect(node.run(program(first))).toEqual(['outer LNM$PRO', 'SUPERSEDE']);
    const second =
      'SHOW N\nDEFINE LNM$PROCESS,N,sole,LNM$M_NO_ALIAS,2\nDEFINE LNM$PROCESS,N,outer\nSTATUS';
    expect(node.run(program(second))).toEqual(['inner LNM$PRO', 'DUPLNAM']);
  });

  it('in a directory stand for tables, but not in circles', () => {
    const shown = node.run(
      program(`
        DEFINE LNM$PROCESS_DIRECTORY,MINE,LNM$PROCESS_TABLE
        DEFINE MINE,Name,found
        SHOW NAME,MINE
        SHOW NAME,MINE,LNM$M_CASE_BLIND
        DEFINE LNM$PROCESS_DIRECTORY,MINE,MINE
        SHOW NAME,MINE
        DEFINE NOWHERE,A,B
        STATUS`),
    );
    expect(shown).toEqual(['NOLOGNAM', 'found LNM$PRO', 'TOOMANYLNAM', 'IVLOGTAB']);
  });

  it("in a process's table stop at CTLIMGLIM, which leaves DCL room for its own", () => {
    const small = new MacroNode({ parameters: { CTLIMGLIM: 2 } });
    const many = Array.from({ length: 40 }, (_, index) => `DEFINE LNM$PROCESS,N${index},value,,2`);
    expect(small.run(program(`${many.join('\n')}\nSTATUS`))).toEqual(['EXQUOTA']);
    small.cluster.disk.write(['SYSTEM', 'HELLO.COM'], Buffer.from('$ WRITE SYS$OUTPUT "hello"'));
    expect(small.command('@HELLO')).toEqual(['hello']);
  });

  it("in shared tables need privilege, and in a job's use its byte quota", () => {
    const student = new MacroNode({ username: 'STUDENT' });
    const attempts = ['SYSTEM', 'GROUP', 'SYSTEM_DIRECTORY', 'JOB'].map(
      (table) => `DEFINE LNM$${table},A,B\nSTATUS`,
    );
    const jib = student.exec.processes.jobOf(student.process('STUDENT')!);
    const before = jib.bytesLeft;
    expect(student.run(program(attempts.join('\n')))).toEqual([
      'NOPRIV',
      'NOPRIV',
      'NOPRIV',
      'NORMAL',
    ]);
    expect(jib.bytesLeft).toBeLessThan(before);
    student.run(program('REMOVE LNM$JOB,A'));
    expect(jib.bytesLeft).toBe(before);
  });
});

describe('a created table', () => {
  const node = new MacroNode();

  it('keeps its names apart, can join a search list, and takes them along when it goes', () => {
    const student = node.logIn('STUDENT');
    student.command('SHOW TIME');
    const before = node.exec.pagedPool.usage().usedBytes;
    node.command('CREATE/NAME_TABLE MINE');
    node.command('CREATE/NAME_TABLE/PARENT_TABLE=LNM$SYSTEM_DIRECTORY OURS');
    node.command('DEFINE/TABLE=MINE A 1');
    node.command('DEFINE/TABLE=OURS A 2');
    const show = (table: string): string[] => node.run(program(`SHOW A,${table}`));
    expect(
      [...show('MINE'), ...show('OURS'), ...show('LNM$FILE_DEV')].map((line) => line.slice(0, 6)),
    ).toEqual(['1 MINE', '2 OURS', 'NOLOGN']);
    node.command(
      'DEFINE/TABLE=LNM$PROCESS_DIRECTORY LNM$FILE_DEV LNM$PROCESS,OURS,LNM$JOB,LNM$SYSTEM',
    );
    expect(node.command('SHOW LOGICAL A')).toEqual(['   "A" = "2" (OURS)']);
    expect(student.command('DEFINE/TABLE=OURS B 3')).toMatch(/NOPRIV/);
    node.command('DEASSIGN/TABLE=LNM$SYSTEM_DIRECTORY OURS');
    expect(node.exec.pagedPool.usage().usedBytes).toBe(before);
  });

  it('has a quota, is made only once with CREATE_IF, and goes with its image', () => {
    const create = `$CRELNT_S ATTR=HOW,QUOTA=ROOM,TABNAM=TAB,PARTAB=PARENT\nSTATUS`;
    const shown = node.run(
      program(`${create}
        DEFINE SMALL,B,1
        ${create}
        DEFINE SMALL,C,2
        STATUS
        BRB ON
HOW:    .LONG LNM$M_CREATE_IF
ROOM:   .LONG 40
TAB:    .ASCID /SMALL/
PARENT: .ASCID /LNM$PROCESS_TABLE/
ON:`),
    );
    expect(shown).toEqual(['LNMCREATED', 'NORMAL', 'EXQUOTA']);
    expect(node.command('SHOW LOGICAL/TABLE=SMALL').join()).toMatch(/IVLOGTAB/);
  });
});

describe('tables', () => {
  const node = new MacroNode();
  const student = node.logIn('STUDENT');
  const exists = (table: string): boolean =>
    !node.command(`SHOW LOGICAL/TABLE=${table}`).join().includes('IVLOGTAB');

  it('can be read by others only if their protection allows it', () => {
    node.command('CREATE/NAME_TABLE/PARENT_TABLE=LNM$SYSTEM_DIRECTORY SECRET');
    node.command('CREATE/NAME_TABLE/PARENT_TABLE=SECRET/PROTECTION=(W:R) NOTICES');
    for (const table of ['SECRET', 'NOTICES']) node.command(`DEFINE/TABLE=${table} A ${table}`);
    const seen = (table: string): string =>
      student.command(`WRITE SYS$OUTPUT "<", F$TRNLNM("A", "${table}"), ">"`).trim();
    expect([seen('SECRET'), seen('NOTICES')]).toEqual(['<>', '<NOTICES>']);
    expect(student.command('SHOW LOGICAL/TABLE=SECRET')).toMatch(/NOPRIV/);
    expect(student.command('DEFINE/TABLE=NOTICES B 1')).toMatch(/NOPRIV/);
  });

  it('go with their parent, to any depth', () => {
    node.command('CREATE/NAME_TABLE T0');
    for (const n of [1, 2, 3]) node.command(`CREATE/NAME_TABLE/PARENT_TABLE=T${n - 1} T${n}`);
    node.command('DEASSIGN/TABLE=LNM$PROCESS_DIRECTORY T1');
    expect(['T0', 'T1', 'T2', 'T3'].map(exists)).toEqual([true, false, false, false]);
  });

  it("go with the job, if they are under the job's table", () => {
    const other = node.logIn();
    other.command('CREATE/NAME_TABLE/PARENT_TABLE=LNM$JOB SHORT_LIVED');
    expect(exists('SHORT_LIVED')).toBe(true);
    other.type('LOGOUT\r');
    node.cluster.run(200);
    expect(exists('SHORT_LIVED')).toBe(false);
  });

  it('are shown beneath their parents, and a name with its mode and attributes', () => {
    node.command('CREATE/NAME_TABLE/PARENT_TABLE=LNM$PROCESS UPPER');
    node.command('CREATE/NAME_TABLE/PARENT_TABLE=UPPER LOWER');
    expect(node.command('SHOW LOGICAL/STRUCTURE').slice(0, 4)).toEqual([
      '(LNM$PROCESS_DIRECTORY)',
      '    (LNM$PROCESS_TABLE)',
      '        (UPPER)',
      '            (LOWER)',
    ]);
    node.command('DEFINE/NAME_ATTRIBUTES=CONFINE B 2');
    expect(node.command('SHOW LOGICAL/FULL B')).toEqual([
      '   "B" [super] [confine] = "2" (LNM$PROCESS_TABLE)',
    ]);
    expect(node.command('SPAWN/NOLOG SHOW LOGICAL B').join()).toMatch(/NOTRAN/);
  });

  it('are copied by SPAWN', () => {
    node.command('CREATE/NAME_TABLE MINE');
    node.command('DEFINE/TABLE=MINE A 1');
    expect(node.command('SPAWN/NOLOG SHOW LOGICAL/TABLE=MINE A')).toEqual(['   "A" = "1" (MINE)']);
  });
});
