import { PRV, SS } from '../../defs';
import { MacroNode } from '../../testing/macro-node';
import { flipPriority } from '..';

const END = 'MOVL #1,R0\nRET';
const HIBERNATE = '$HIBER_S\nRET';

function finalStatuses(node: MacroNode): Record<string, number> {
  const statuses: Record<string, number> = {};
  node.exec.processes.accountants.push(
    ({ finalStatus }, { name }) => (statuses[name] = finalStatus),
  );
  return statuses;
}

describe('exit handlers', () => {
  const node = new MacroNode();
  const HANDLERS = `
        .IRP N,<1,2,3>
        .ENTRY HANDLER'N,^M<>
        SAY <handler N: !XL>,@4(AP)
        RET
BLOCK'N: .LONG 0,HANDLER'N,1,REASON
        .ENDR
REASON: .LONG 0`;

  it('run newest first with the exit status, unless cancelled', () => {
    const shown = node.run(
      `$DCLEXH_S BLOCK1\n$DCLEXH_S BLOCK2\n$DCLEXH_S BLOCK3\n$CANEXH_S BLOCK2\n$EXIT_S #SS$_ABORT${HANDLERS}`,
    );
    expect(shown).toEqual(['handler 3: 0000002C', 'handler 1: 0000002C', '%SYSTEM-F-ABORT, abort']);
  });

  it('run after a fault', () => {
    expect(node.run(`$DCLEXH_S BLOCK1\nHALT${HANDLERS}`)[1]).toBe('handler 1: 1000043C');
  });

  it('run for $FORCEX but not for $DELPRC', () => {
    const statuses = finalStatuses(node);
    const start = node.terminal.text.length;
    node.start('FORCED', `$DCLEXH_S BLOCK1\n${HIBERNATE}${HANDLERS}`);
    node.start('DELETED', `$DCLEXH_S BLOCK2\n${HIBERNATE}${HANDLERS}`);
    node.run(
      '$FORCEX_S ,A,#44\n$DELPRC_S ,B\nSLEEP 50\nRET\nA: .ASCID /FORCED/\nB: .ASCID /DELETED/',
    );
    expect(node.terminal.text.slice(start).match(/handler.*/g)).toEqual(['handler 1: 0000002C']);
    expect(statuses).toEqual({ FORCED: SS.ABORT, DELETED: SS.NORMAL });
  });
});

/** Tries $CREPRC with these arguments, and says what came of it. */
const create = (args: string, data = ''): string => `
        $PQLDEF
        $PRCDEF
        $CREPRC_S IMAGE=IMAGE,${args}
        STATUS
        SLEEP 50
        ${END}
IMAGE:  .ASCID /CHILD/
NAME:   .ASCID /CHILD/
${data}`;

describe('$CREPRC', () => {
  it("makes subprocesses that share a job's quotas, and are deleted with their owner", () => {
    const node = new MacroNode({ username: 'STUDENT' });
    node.install('CHILD', `$SETIMR_S ,HOUR\n${HIBERNATE}\nHOUR: .LONG 0,-9`);
    const top = node.process('STUDENT')!;
    const jib = node.exec.processes.jobOf(top);
    const timersBefore = jib.timersLeft;
    const middle = node.start('MIDDLE', create('PRCNAM=NAME').replace('SLEEP 50', '$HIBER_S'));
    const child = node.process('CHILD')!;
    expect([child.owner, child.extendedOwner, child.jib]).toEqual([
      middle.pid,
      middle.extendedPid,
      top.jib,
    ]);
    expect([top.subprocessCount, jib.subprocessCount, jib.timersLeft]).toEqual([
      1,
      2,
      timersBefore - 1,
    ]);

    node.start('APART', HIBERNATE, '/DETACHED');
    const statuses = finalStatuses(node);
    node.command('LOGOUT');
    expect(Object.keys(statuses)).toEqual(['CHILD', 'MIDDLE', 'STUDENT']);
    expect(node.stateOf('APART')).toBe('HIB');
  });

  it('gives no more privilege, priority or quota than the creator has', () => {
    const node = new MacroNode({ username: 'STUDENT' });
    const pcb = node.start(
      'GREEDY',
      HIBERNATE,
      '/DETACHED/PRIVILEGES=ALL/PRIORITY=20/AST_LIMIT=9999/IO_BUFFERED=1',
    );
    expect(pcb.privileges).toBe(node.process('STUDENT')!.privileges);
    expect([flipPriority(pcb.basePriority), pcb.astsLeft, pcb.bufferedIoLimit]).toEqual([
      4, 256, 4,
    ]);
  });

  it('refuses what it can see is wrong, and leaves the rest to the new process', () => {
    const node = new MacroNode({ username: 'STUDENT' });
    const statuses = finalStatuses(node);
    const attempt = (args: string, data?: string): string => node.run(create(args, data))[0];
    expect(attempt('UIC=#^X10004')).toBe('NOPRIV');
    expect(attempt('STSFLG=#PRC$M_PSWAPM')).toBe('NOPRIV');
    expect(attempt('STSFLG=#^X100000')).toBe('IVSTSFLG');
    expect(attempt('QUOTA=LIST', 'LIST: .BYTE 99')).toBe('IVQUOTAL');
    expect(attempt('PRCNAM=MINE', 'MINE: .ASCID /STUDENT/')).toBe('DUPLNAM');
    expect(attempt('PRCNAM=NAME')).toBe('NORMAL');
    expect(statuses.CHILD & 0xfffffff).toBe(0x18292);
  });

  it('sends the accounting record to the termination mailbox, with the account that P1 space names', () => {
    const node = new MacroNode();
    node.install(
      'CHILD',
      '$CMKRNL_S RENAME\n$EXIT_S #SS$_ABORT\n.ENTRY RENAME,^M<>\nMOVL #^A/LAB /,G^CTL$T_ACCOUNT\nRET',
    );
    const shown = node.run(`
        $ACCDEF
        $DVIDEF
        $IODEF
        $CREMBX_S ,CHANNEL
        $GETDVIW_S ,CHANNEL,,ITEMS
        $CREPRC_S PID,IMAGE,MBXUNT=UNIT
        $QIOW_S ,CHANNEL,#IO$_READVBLK,IOSB,P1=RECORD,P2=#100
        MOVAB RECORD,R2
        SUBL3 PID,ACC$L_PID(R2),R3
        SAY <!UW bytes, type !UW, status !XL, PID off by !UL>,IOSB+2,ACC$W_MSGTYP(R2),ACC$L_FINALSTS(R2),R3
        SAY <!3AD>,#8,#RECORD+ACC$T_ACCOUNT
        RET
ITEMS:  ITEM 4,DVI$_UNIT,UNIT
        .LONG 0
IMAGE:  .ASCID /CHILD/
CHANNEL: .LONG 0
UNIT:   .LONG 0
PID:    .LONG 0
IOSB:   .QUAD 0
RECORD: .BLKB 100`);
    expect(shown).toEqual(['84 bytes, type 3, status 0000002C, PID off by 0', 'LAB']);
  });

  it('stops at PRCLM, at MAXDETACH, and when every slot is taken', () => {
    const tryMany = (node: MacroNode, qualifier: string): [number, string] => {
      node.install('CHILD', HIBERNATE);
      for (let count = 0; ; count++) {
        const [, cause] = node.command(`RUN${qualifier} CHILD`);
        if (cause) return [count, cause.split(',')[0]];
      }
    };
    const student = new MacroNode({ username: 'STUDENT' });
    expect(tryMany(student, '/PRIORITY=4')).toEqual([8, '-SYSTEM-F-EXQUOTA']);
    expect(tryMany(student, '/DETACHED')).toEqual([8, '-SYSTEM-F-EXPRCLM']);
    const small = new MacroNode({ parameters: { MAXPROCESSCNT: 12 } });
    const free = 12 - small.exec.processes.all().length;
    expect(tryMany(small, '/DETACHED')).toEqual([free, '-SYSTEM-F-NOSLOT']);
  });

  it("takes a subprocess's CPU time from its owner, and gives back what is left", () => {
    const node = new MacroNode();
    node.install('CHILD', HIBERNATE);
    const owner = node.start(
      'OWNER',
      create('PRCNAM=NAME').replace('SLEEP 50', '$HIBER_S'),
      '/TIME_LIMIT=0:0:10',
    );
    const limit = (): number => node.exec.addressSpaces.headerOf(owner).cpuLimit;
    expect(limit()).toBeCloseTo(500, -1);
    node.command('STOP CHILD');
    node.cluster.run(20);
    expect(limit()).toBeCloseTo(1000, -1);
  });

  it('lets RUN/INTERVAL call an image again and again, after its creator has gone', () => {
    const node = new MacroNode();
    node.start(
      'TICKER',
      '$CMKRNL_S COUNT\nRET\n.ENTRY COUNT,^M<>\nINCL G^EXE$GL_SITESPEC\nMOVL #1,R0\nRET',
      '/DETACHED/DELAY=0:0:2/INTERVAL=0:0:1',
    );
    node.command('LOGOUT');
    node.cluster.run(4500);
    expect(node.exec.memory.readLong(node.exec.symbol('EXE$GL_SITESPEC'))).toBe(3);
  });

  it('gets back all pool and pages after a thousand processes', () => {
    const node = new MacroNode();
    const statuses: number[] = [];
    node.exec.processes.accountants.push(({ finalStatus }) => statuses.push(finalStatus));
    node.install('CHILD', END);
    const make = (count: number): string => `
        MOVL #${count},R2
10$:    $CREPRC_S PID,IMAGE,BASPRI=#15,STSFLG=#512
        CHECK
        SOBGTR R2,10$
        SLEEP 100
        RET
PID:    .LONG 0
IMAGE:  .ASCID /CHILD/`;
    const { pool, pageFrames } = node.exec;
    node.run(make(10));
    const before = [pool.countUsedBytes(), pageFrames.freeCount];
    expect(node.run(make(1000))).toEqual([]);
    expect(statuses).toEqual(Array(1010).fill(SS.NORMAL));
    expect([pool.countUsedBytes(), pageFrames.freeCount]).toEqual(before);
  }, 60_000);
});

describe('protection', () => {
  const node = new MacroNode({ username: 'STUDENT' });
  const system = node.logIn('SYSTEM');

  it("keeps a user from other users' processes, from inner modes and from unauthorized privileges", () => {
    const pid = node.process('SYSTEM')!.extendedPid;
    const calls = [
      '$WAKE_S PID',
      '$SUSPND_S PID',
      '$RESUME_S PID',
      '$DELPRC_S PID',
      '$FORCEX_S PID',
      '$SETPRI_S PID,,#0',
      '$CANWAK_S PID',
      '$GETJPIW_S ,PID,,MASK+4',
      '$CMKRNL_S MAIN',
      '$CMEXEC_S MAIN',
    ];
    const shown = node.run(
      `${calls.map((call) => `${call}\nSTATUS\n`).join('')}$SETPRV_S #1,MASK\nSTATUS\nRET\nPID: .LONG ${pid}\nMASK: .QUAD 1`,
    );
    expect(shown).toEqual([...calls.map(() => 'NOPRIV'), 'NOTALLPRIV']);
  });

  it('keeps even SYSTEM from deleting or suspending NULL', () => {
    expect(system.command('STOP NULL')).toMatch(/NOPRIV/);
    expect(system.command('SET PROCESS/SUSPEND NULL')).toMatch(/NOPRIV/);
  });

  it("checks a service's argument list, and probes with the caller's rights", () => {
    const shown = node.run(`
        CALLS #0,G^SYS$SETEF
        STATUS
        CALLG @#0,G^SYS$SETEF
        STATUS
        $READEF_S #0,G^EXE$GL_SITESPEC
        STATUS
        CALLS #0,G^SYS$SNDSMB
        STATUS
        ${END}`);
    expect(shown).toEqual(['INSFARG', 'ACCVIO', 'ACCVIO', 'ILLSER']);
  });

  it('takes a temporary privilege away when the image exits, and leaves a permanent one', () => {
    const admin = new MacroNode();
    const pcb = admin.process('SYSTEM')!;
    admin.command('SET PROCESS/PRIVILEGES=NOALL');
    admin.run(
      `$SETPRV_S #1,A,#0\n$SETPRV_S #1,B,#1\n$CMKRNL_S OK\nRET\n.ENTRY OK,^M<>\n${END}\nA: .QUAD 1\nB: .QUAD ${1 << PRV.WORLD}`,
    );
    expect(admin.terminal.text).not.toMatch(/NOPRIV/);
    expect([pcb.privileges, admin.exec.addressSpaces.headerOf(pcb).privileges]).toEqual([
      0x10000n,
      0x10000n,
    ]);
  });
});

describe('$GETJPI', () => {
  const node = new MacroNode();
  const ask = (name: string): string => `
        $JPIDEF
        $GETJPIW_S #1,,NAME,ITEMS,IOSB,TELL,#7
        CHECK
        SAY <!AD in state !UL, mode !UL>,LENGTH,#IMAGE,STATE,MODE
        RET
        .ENTRY TELL,^M<>
        SAY <AST !UL, status !UL>,4(AP),IOSB
        RET
ITEMS:  ITEM 64,JPI$_IMAGNAME,IMAGE,LENGTH
        ITEM 4,JPI$_STATE,STATE
        ITEM 4,JPI$_MODE,MODE
        .LONG 0
NAME:   .ASCID /${name}/
IOSB:   .QUAD 0
LENGTH: .LONG 0
STATE:  .LONG 0
MODE:   .LONG 0
IMAGE:  .BLKB 64`;

  it('answers for the caller', () => {
    expect(node.run(ask('SYSTEM'))).toEqual([
      'AST 7, status 1',
      expect.stringMatching(/^DUA0:\[SYSTEM\]TEST.EXE;1 in state 14, mode 3/),
    ]);
  });

  it("fetches from another's P1 space by AST, unless that process is suspended", () => {
    node.start('OTHER', HIBERNATE);
    expect(node.run(ask('OTHER'))).toEqual([
      'AST 7, status 1',
      'DUA0:[SYSTEM]OTHER.EXE;1 in state 7, mode 0',
    ]);
    expect(node.run(ask('NULL'))[1]).toBe(' in state 12, mode 0');
    node.command('SET PROCESS/SUSPEND OTHER');
    expect(node.run(ask('OTHER'))[0]).toMatch(/SUSPENDED/);
  });

  it('scans every process', () => {
    const shown = node.run(`
        $JPIDEF
10$:    $GETJPIW_S ,PID,,ITEMS
        BLBS R0,20$
        STATUS
        ${END}
20$:    SAY !AD,LENGTH,#NAME
        BRW 10$
ITEMS:  ITEM 15,JPI$_PRCNAM,NAME,LENGTH
        .LONG 0
PID:    .LONG -1
LENGTH: .LONG 0
NAME:   .BLKB 15`);
    expect(shown).toEqual([...node.exec.processes.all().map(({ name }) => name), 'NOMOREPROC']);
  });
});
