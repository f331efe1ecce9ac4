import { Random } from '@vaxcluster/sim';
import { IO_FUNCTION, IRP, RSN, textOf } from '../../defs';
import { MemoryDisk } from '../../disk';
import { DiskError } from '../../host';
import { IO_COUNTERS } from './completion';
import { UCB_STATUS } from './driver';
import { IoNode } from './testing/io-node';

const MAILBOX = '$CREMBX_S CHAN=CHAN\nCHECK';
const START_READ = '$QIO_S CHAN=CHAN,FUNC=#IO$_READVBLK,IOSB=IOSB,P1=BUFFER,P2=#80';
const listing = ({ cluster }: IoNode): string =>
  textOf(cluster.disk.read(['SYSPRINT', 'ALPHA_LPA0_1.LIS']));

describe('$QIO', () => {
  test('refuses bad arguments, and still sets the event flag', () => {
    const node = new IoNode();
    const before = node.resources();
    expect(
      node.run(`${MAILBOX}
        .IRP ARGUMENTS,<<EFN=#200>,<CHAN=#0>,<CHAN=#^X700>,<CHAN=CHAN,FUNC=#63>,<CHAN=CHAN,IOSB=@#4>>
        $QIO_S ARGUMENTS
        STATUS
        .ENDR
        $QIO_S #5,CHAN,#IO$_READVBLK,ASTADR=MAIN,P1=@#4,P2=#9
        STATUS
        $WAITFR_S #5
        .IRP NAME,<XYZZY99,XYA0,BETA$DRA0,ALPHA$DRA0>
        ASSIGN NAME
        STATUS
        .ENDR
        DONE`),
    ).toEqual([
      ...['ILLEFC', 'IVCHAN', 'NOPRIV', 'ILLIOFUNC', 'ACCVIO', 'ACCVIO'],
      ...['IVDEVNAM', 'NOSUCHDEV', 'NOSUCHDEV', 'NORMAL'],
    ]);
    expect(node.resources()).toEqual(before);
  });

  test('past BIOLM is an error without resource waits, and otherwise waits in RWAST', () => {
    const node = new IoNode({ username: 'STUDENT' });
    const before = node.resources();
    const flood = `${MAILBOX}\nCLRL R2\n10$: ${START_READ}\nBLBC R0,20$\nINCL R2\nBRB 10$\n20$:`;
    expect(
      node.run(
        `$SETRWM_S #1\n${flood} PUSHL R0\n$CANCEL_S CHAN\nSAY !UL,R2\nPOPL R0\nSTATUS\nOUTCOME\nDONE`,
      ),
    ).toEqual(['32', 'EXQUOTA', 'CANCEL']);
    const stuck = node.start('STUCK', `${flood} RET`);
    expect([node.stateOf('STUCK'), stuck.waitMask]).toEqual(['MWAIT', RSN.ASTWAIT]);
    node.command('STOP STUCK');
    node.cluster.run(50);
    expect([node.process('STUCK'), node.resources()]).toEqual([undefined, before]);
  });

  test('waits in RWNDY while pool is exhausted', () => {
    const node = new IoNode();
    const writer = node.start('WRITER', 'ASSIGN NL\nSLEEP 200\nPUT text\nRET');
    const { pool } = node.exec;
    const taken: number[] = [];
    for (let at = pool.allocateBytes(IRP.lengthBytes); at; at = pool.allocateBytes(IRP.lengthBytes))
      taken.push(at);
    node.cluster.run(300);
    expect([node.stateOf('WRITER'), writer.waitMask]).toEqual(['MWAIT', RSN.NPDYNMEM]);
    for (const at of taken.slice(0, 20)) pool.deallocateBytes(at, IRP.lengthBytes);
    node.cluster.run(1100);
    expect(node.process('WRITER')).toBeUndefined();
  });

  test('Ctrl/Y stops a program that has used up its channels and its I/O quota', () => {
    const node = new IoNode();
    node.install(
      'HOG',
      `${MAILBOX}\n10$: ASSIGN NL,CHAN2\nBLBS R0,10$\n20$: ${START_READ}\nBRB 20$`,
    );
    node.terminal.type('RUN HOG');
    node.cluster.run(500);
    node.terminal.line.type(Uint8Array.of(0x19));
    node.cluster.run(50);
    expect(node.command('WRITE SYS$OUTPUT "free"')).toEqual(['free']);
  });

  test('a terminal read is charged to BYTLM until it is cancelled', () => {
    const bytesLeft = `$GETJPIW_S ITMLST=LIST`;
    expect(
      new IoNode().run(`ASSIGN TT
        ${bytesLeft}
        MOVL LEFT,R2
        ${START_READ}
        ${bytesLeft}
        SUBL3 LEFT,R2,R3
        $CANCEL_S CHAN
        ${bytesLeft}
        SUBL2 LEFT,R2
        SAY <!UL then !UL>,R3,R2
        OUTCOME
        DONE
LIST:   ITEM 4,JPI$_BYTCNT,LEFT
        .LONG 0
LEFT:   .LONG 0`),
    ).toEqual(['80 then 0', 'ABORT']);
  });

  test('random requests to every device give only statuses, and leak nothing', () => {
    const random = new Random(1984);
    const pick = <Item>(items: readonly Item[]): Item =>
      items[Math.floor(random.next() * items.length)];
    const values = [
      '0',
      '0',
      '1',
      '12',
      '80',
      '600',
      '-1',
      '^X80000200',
      'BUFFER',
      'BUFFER',
      'IOSB2',
    ];
    const modifiers = [0, 0, 0, 0x40, 0x80, 0x100, 0x200, 0x400, 0x4000, 0x8000, 0x7fc0];
    const calls = Array.from({ length: 150 }, () => {
      const func = pick(Object.values(IO_FUNCTION)) | pick(modifiers);
      const rest = Array.from({ length: 6 }, () => pick(values));
      // An attention AST must be a procedure.
      if ((func & 0x3f) === IO_FUNCTION.SETMODE || (func & 0x3f) === IO_FUNCTION.SETCHAR)
        rest[0] = pick(['0', 'IDLE']);
      return `.ADDRESS 12,0,0,${func},IOSB,0,0,${rest.join(',')}`;
    });
    const node = new IoNode();
    const before = node.resources();
    node.install(
      'FUZZ',
      `$SETRWM_S #1
        ${MAILBOX}
        JSB TRY
        .IRP NAME,<NL,LPA0,DRA0,DUA0,TT>
        ASSIGN NAME
        JSB TRY
        .ENDR
        SAY survived
        DONE
TRY:    MOVAL CALLS,R2
        MOVL #${calls.length},R3
10$:    MOVZWL CHAN,8(R2)
        CALLG (R2),G^SYS$QIO
        BITL #7,R3
        BNEQ 20$
        $CANCEL_S CHAN
        SLEEP 10
20$:    ADDL2 #52,R2
        SOBGTR R3,10$
        $DASSGN_S CHAN
        RSB
        .ENTRY IDLE,0
        RET
CALLS:  ${calls.join('\n')}`,
    );
    node.terminal.type('RUN FUZZ');
    node.cluster.run(10_000);
    expect(node.terminal.text).toMatch(/survived\n\$ $/);
    expect(node.resources()).toEqual(before);
  });
});

describe('the disk', () => {
  const transfer = (func: string, size = 1024, block = 7): string =>
    `$QIOW_S CHAN=CHAN,FUNC=#IO$_${func},IOSB=IOSB,P1=BUFFER,P2=#${size},P3=#${block}`;

  test('reads back what was written, by direct I/O', () => {
    const node = new IoNode();
    const { direct } = node.exec.cells(IO_COUNTERS);
    expect(
      node.run(`ASSIGN DRA0
        MOVC5 #0,(SP),#^A/x/,#1024,BUFFER
        ${transfer('WRITELBLK', 514)}
        ${transfer('READLBLK', 4, 8)}
        MOVZWL IOSB+2,R2
        SAY <!UL bytes: !XL !XL>,R2,BUFFER,BUFFER+4
        ${[transfer('READLBLK', 512, -1), transfer('READVBLK'), transfer('READLBLK', 70_000), ''].join('\nSTATUS\n')}
        DONE`),
    ).toEqual(['4 bytes: 00007878 78787878', 'ILLBLKNUM', 'DEVNOTMOUNT', 'IVBUFLEN']);
    expect(node.exec.cells(IO_COUNTERS).direct - direct).toBeGreaterThanOrEqual(2);
  });

  test('needs privilege', () => {
    const node = new IoNode({ username: 'STUDENT' });
    expect(node.run(`ASSIGN DRA0\n${transfer('READLBLK')}\nSTATUS\nDONE`)).toEqual(['NOPRIV']);
  });

  test.each([
    ['is retried', '', 'NORMAL'],
    ['fails once the retries are spent', 'CLRB UCB$B_ERTCNT(R5)', 'TIMEOUT'],
  ])('a transfer whose interrupt is lost times out and %s', (_, sabotage, outcome) => {
    const node = new IoNode();
    expect(
      node.run(`ASSIGN DRA0
        $CMKRNL_S LOSE
        $SYNCH_S #0,IOSB
        OUTCOME
        DONE
        .ENTRY LOSE,^M<R2,R3,R4,R5>
        MOVZWL CHAN,R0
        JSB G^IOC$VERIFYCHAN
        MOVL CCB$L_UCB(R1),R5
        ${transfer('READLBLK').replace('QIOW', 'QIO')}
        BICW #UCB$M_INT,UCB$W_STS(R5)
        ${sabotage}
        RET`),
    ).toEqual([outcome]);
    expect(node.command('SHOW DEVICES DR').at(-1)).toMatch(/^DRA0: +Online +1 +\d+$/);
  });
});

describe('the printer', () => {
  test("writes a host file, with each record's carriage control", () => {
    const node = new IoNode();
    const put = (text: string, control: string): string => `PUT ${text},CARCON=#^A"${control}"`;
    node.run(
      `ASSIGN LP\n${put('a', '$')}\n${put('b', '+')}\n${put('c', '0')}\n${put('d', '1')}\nRET`,
    );
    expect(listing(node)).toBe('ab\n\nc\n\fd\n');
    node.command('OPEN/WRITE P LPA0:');
    node.command('WRITE P "from DCL"');
    node.cluster.run(2000);
    expect(listing(node)).toMatch(/d\nfrom DCL\n$/);
  });

  test('writes nothing without quorum', () => {
    const node = new IoNode();
    node.start('PRINT', 'ASSIGN LP\nPUT text\n$HIBER_S');
    node.exec.mayRunProcesses = () => false;
    node.cluster.run(3000);
    expect(() => listing(node)).toThrow(DiskError);
    node.exec.mayRunProcesses = () => true;
    node.cluster.run(2000);
    expect(listing(node)).toBe('text');
  });

  test('goes offline while the disk is full, and loses nothing', () => {
    class FillingDisk extends MemoryDisk {
      isFull = true;
      override write(...[path, bytes]: Parameters<MemoryDisk['write']>): void {
        if (this.isFull && path[0] === 'SYSPRINT') throw new DiskError('full', 'no room');
        super.write(path, bytes);
      }
    }
    const disk = new FillingDisk();
    const node = new IoNode({ disk });
    node.start('PRINT', 'ASSIGN LP\nPUT text\nPUT <>,IO$_WRITEOF\nRET');
    node.cluster.run(3000);
    expect(node.console.match(/%LPA0, device is offline - no room/g)).toHaveLength(1);
    expect(node.stateOf('PRINT')).toBe('LEF');
    disk.isFull = false;
    node.cluster.run(2000);
    expect([listing(node), node.process('PRINT')]).toEqual(['text', undefined]);
    expect(node.exec.devices.find('_LPA0').status & UCB_STATUS.ONLINE).not.toBe(0);
  });
});

test('an allocated device is closed to other jobs until it is deallocated, or its owner goes', () => {
  const node = new IoNode();
  const other = node.logIn('STUDENT');
  expect(node.command('ALLOCATE LPA0 PAPER')).toEqual(['%DCL-I-ALLOC, _LPA0: allocated']);
  expect(node.command('SHOW DEVICES/FULL PAPER').join('\n')).toMatch(
    /^Printer LPA0: is online, allocated[^]*Owner process +"SYSTEM"/,
  );
  expect(other.command('ALLOCATE LP')).toMatch(/DEVALLOC/);
  expect(other.command('DEALLOCATE LP')).toMatch(/DEVNOTALLOC/);
  expect(other.command('ALLOCATE OPA0')).toMatch(/NOPRIV/);
  expect(node.command('ALLOCATE DUA0')[0]).toMatch(/DEVMOUNT/);
  expect(node.command('DEALLOCATE TT')[0]).toMatch(/NOPRIV/);
  expect(node.command('DEALLOCATE PAPER')).toEqual([]);
  expect(other.command('ALLOCATE LP')).toMatch(/_LPA0: allocated/);
  other.command('LOGOUT');
  expect(node.command('WRITE SYS$OUTPUT F$GETDVI("LP", "ALL")')).toEqual(['FALSE']);
});

test('$GETDVI answers by channel or by name', () => {
  const node = new IoNode();
  expect(
    node.run(`$DCDEF
        $CREMBX_S CHAN=CHAN,MAXMSG=#99
        $GETDVIW_S CHAN=CHAN,ITMLST=LIST
        MOVAB BUFFER,R2
        SUBL2 #DC$_MAILBOX,IOSB2
        SAY <!AD class !UL size !UL>,CHAN2,R2,IOSB2,IOSB2+4
        $GETDVIW_S ITMLST=LIST
        STATUS
        DONE
LIST:   ITEM 64,DVI$_DEVNAM,BUFFER,CHAN2
        ITEM 4,DVI$_DEVCLASS,IOSB2
        ITEM 4,DVI$_DEVBUFSIZ,IOSB2+4
        .LONG 0`),
  ).toEqual([expect.stringMatching(/^_MBA\d+: class 0 size 99$/), 'IVDEVNAM']);
  expect(
    node.command('WRITE SYS$OUTPUT F$GETDVI("SYS$LOGIN", "DEVNAM"), F$GETDVI("TT:", "FULLDEVNAM")'),
  ).toEqual(['_DUA0:_ALPHA$TTA0:']);
});

test('kernel mode finds a mailbox and writes to it as the system does', () => {
  expect(
    new IoNode().run(`STRING R2,BOX
        $CREMBX_S CHAN=CHAN,LOGNAM=(R2)
        $CMKRNL_S SEND
        GET
        DONE
        .ENTRY SEND,^M<R2,R3,R4,R5>
        STRING R1,BOX
        JSB G^IOC$SEARCHDEV
        MOVL R1,R5
        MOVL #4,R3
        MOVAB TEXT,R4
        JSB G^EXE$WRTMAILBOX
        RET
TEXT:   .ASCII /ping/`),
  ).toEqual(['NORMAL', '[ping]']);
});

test("kernel mode's own request to the disk ends in its own subroutine, at IPL 4", () => {
  expect(
    new IoNode().run(`$IRPDEF
        $PRDEF
        $CMKRNL_S START
        SLEEP 20
        $CMKRNL_S FETCH
        MOVAB BUFFER,R2
        SAY <!AD ended at IPL !UL with status !UL>,IOSB2,R2,IOSB,IOSB+4
        DONE
        .ENTRY START,^M<R2,R3,R4,R5,R6>
        JSB G^EXE$ALLOCIRP
        MOVL R2,R6
        MOVL R2,G^EXE$GL_SITESPEC
        MOVC3 #POSTED_END-POSTED,POSTED,^X60(R6)
        MOVL R6,R3
        MOVAB ^X60(R3),IRP$L_PID(R3)
        MOVL G^MMG$GL_PAGEUCB,R5
        MOVL R5,IRP$L_UCB(R3)
        JSB G^EXE$INSIOQ
        MOVL #16,R0
        MOVAB BUFFER,R1
        JSB G^IOC$CVT_DEVNAM
        MOVL R1,IOSB2
        SETIPL #0
        RET
POSTED: MFPR #PR$_IPL,IRP$L_ASTPRM(R5)
        RSB
POSTED_END:
        .ENTRY FETCH,0
        MOVL G^EXE$GL_SITESPEC,R1
        MOVL IRP$L_ASTPRM(R1),IOSB
        MOVL IRP$L_IOST1(R1),IOSB+4
        RET`),
  ).toEqual(['_DRA0: ended at IPL 4 with status 1']);
});

test('DCL reads a mailbox as a file, and Ctrl/Y ends its wait', () => {
  const node = new IoNode();
  node.start('ECHO', 'STRING R2,BOX\n$CREMBX_S CHAN=CHAN,LOGNAM=(R2)\nPUT record\n$HIBER_S');
  node.command('OPEN/READ M BOX');
  node.command('READ M LINE');
  expect(node.command('WRITE SYS$OUTPUT LINE')).toEqual(['record']);
  node.terminal.type('READ M LINE');
  node.cluster.run(100);
  node.terminal.line.type(Uint8Array.of(0x19));
  node.cluster.run(100);
  expect(node.terminal.line.wantsInput).toBe(true);
});

test('the timeout scan adds no wake-up to an idle node', () => {
  const { timers } = new IoNode().exec;
  const dueTimes = timers
    .entries()
    .map(({ dueTime }) => dueTime)
    .filter((dueTime) => dueTime - timers.now < 20_000_000n);
  expect(new Set(dueTimes).size).toBe(1);
});
