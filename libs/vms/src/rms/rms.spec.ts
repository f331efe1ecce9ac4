import { bytesOf, textOf } from '../defs';
import { MemoryDisk } from '../disk';
import { snapshotLocks } from '../lock';
import { MacroNode } from '../testing/macro-node';
import blocks from './testing/blocks.mar';

// A minimum boot takes no system locks, so any that is left is a leak.
const parameters = { STARTUP_P1: 'MIN' };
let node: MacroNode;
beforeAll(() => (node = new MacroNode({ parameters })));
beforeEach(() => node.command('DELETE *.*;*'));
afterEach(() => expect(snapshotLocks(node.exec).resources).toEqual([]));

const run = (program: string): string =>
  node.run(`${blocks}${program}\n MOVL #1,R0\n RET`).join(' ');
const save = (name: string, text: string) =>
  node.cluster.disk.write(['SYSTEM', name], bytesOf(text));
const load = (name: string): string => textOf(node.cluster.disk.read(['SYSTEM', name]));

/** Starts a program, types each text when it is asked for, and gives what the terminal showed. */
function converse(program: string, ...typed: string[]): string {
  node.install('TEST', `${blocks}${program}\n MOVL #1,R0\n RET`);
  const { length } = node.terminal.text;
  for (const keys of ['RUN TEST\r', ...typed]) {
    node.terminal.line.type(bytesOf(keys));
    node.cluster.run(100);
  }
  return node.terminal.text.slice(length).replace(/\n+/g, '|');
}

describe('sequential files', () => {
  test('what is put can be got, and is text on the host', () => {
    expect(
      run(`
      BEGIN CREATE
      SAY_NAME RSL,RSA
      PUT one
      PUT <two words>
      GET
      DO CLOSE,F
      $FAB_STORE FAB=F,FAC=GET,RFM=FIX
      BEGIN OPEN
      MOVZBL F+FAB$B_RFM,R2
      SAY <format=!UL>,R2
      GET
      GET
      GET
      DO REWIND
      GET
      PUT three`),
    ).toBe(
      'DUA0:[SYSTEM]A.DAT;1 NORMAL NORMAL FAC NORMAL format=2 one two words EOF NORMAL one FAC',
    );
    expect(load('A.DAT')).toBe('one\ntwo words\n');
  });

  test.each([
    ['CRLF', 'a\r\nb\r\n', 'a\r\nb\r\nc\r\n'],
    ['a mark and no last line end', '\xef\xbb\xbfa\nb', '\xef\xbb\xbfa\nb\nc\n'],
    ['CR', 'a\rb\r', 'a\nb\nc\n'],
    ['UTF-16', '\xff\xfea\0\n\0b\0\n\0', 'a\nb\nc\n'],
  ])('a host file with %s is records, and is added to in its own style', (_, before, after) => {
    save('a.dat', before);
    const program = '$FAB_STORE FAB=F,FAC=<GET,PUT>\n BEGIN OPEN\n GET\n PUT c\n GET\n PUT c';
    expect(run(program)).toBe('a NEF b NORMAL');
    expect(load('a.dat')).toBe(after);
  });

  test('every byte survives in a record, also through COPY', () => {
    run(`
      CLRL R2
10$:  MOVB R2,BUFFER[R2]
      AOBLSS #256,R2,10$
      BEGIN CREATE
      $RAB_STORE RAB=R,RBF=BUFFER,RSZ=#256
      $PUT R`);
    node.command('COPY A.DAT B.DAT');
    expect(
      run(`
      NAME B.DAT
      $RAB_STORE RAB=R,USZ=#512
      BEGIN OPEN
      DO GET
      CLRL R2
10$:  CMPB R2,BUFFER[R2]
      BNEQ 20$
      AOBLSS #256,R2,10$
20$:  MOVZWL R+RAB$W_RSZ,R3
      SAY <!UL of !UL>,R2,R3
      GET`),
    ).toBe('NORMAL 256 of 256 EOF');
  });

  test('a record is found, updated, reached by its address and cut off', () => {
    save('a.dat', 'one\ntwo\nthree\nfour\n');
    expect(
      run(`
      $FAB_STORE FAB=F,FAC=<PUT,UPD,TRN>
      BEGIN OPEN
      PUT ONE,UPDATE
      DO FIND
      DO FIND
      MOVL R+RAB$W_RFA,R6
      GET
      PUT longer,UPDATE
      PUT TWO,UPDATE
      GET
      DO DELETE
      DO TRUNCATE
      PUT last
      $RAB_STORE RAB=R,RAC=RFA
      MOVL R6,R+RAB$W_RFA
      GET
      MOVL #9,R+RAB$W_RFA
      GET
      KEY 1
      GET`),
    ).toBe('CUR NORMAL NORMAL two RSZ NORMAL three FAC NORMAL NORMAL TWO RFA RAC');
    expect(load('a.dat')).toBe('one\nTWO\nlast\n');
  });

  test('a record too long for the buffer is cut, and STV has its length', () => {
    save('a.dat', 'abcdefgh\n');
    expect(run('$RAB_STORE RAB=R,USZ=#3\n BEGIN OPEN\n GET\n SAY <!UL>,R+RAB$L_STV')).toBe(
      'RTB abc 8',
    );
  });

  test('an image is blocks of 512 bytes', () => {
    run(`
      NAME B.BIN
      $FAB_STORE FAB=F,RFM=FIX,MRS=#512
      CLRB F+FAB$B_RAT
      BEGIN CREATE
      MOVB #10,BUFFER
      $RAB_STORE RAB=R,RBF=BUFFER,RSZ=#512
      $PUT R`);
    expect(load('B.BIN')).toBe('\n'.padEnd(512, '\0'));
    expect(run('NAME TEST.EXE\n BEGIN OPEN\n DO FIND\n MOVZWL F+FAB$W_MRS,R2\n SAY <!UL>,R2')).toBe(
      'NORMAL 512',
    );
  });

  test('options of $CREATE', () => {
    expect(
      run(`
      .MACRO TRY SPEC,OPTION
      NAME <SPEC>
      $FAB_STORE FAB=F,FOP=OPTION
      DO CREATE,F
      $CLOSE F
      .ENDM
      TRY A.DAT,CIF
      TRY A.DAT,CIF
      TRY <A.DAT;1>,CTG
      TRY <A.DAT;1>,SUP
      TRY <A.DAT;1>,MXV
      TRY B.DAT,DLT
      TRY <>,TMD
      TRY *.DAT,CTG
      TRY C.DAT,NFS`),
    ).toBe('CREATED NORMAL FEX SUPERSEDE NORMAL NORMAL NORMAL WLD FOP');
    expect(node.command('DIRECTORY/NOTRAILING/EXCLUDE=TEST')[1]).toMatch(/^A.DAT;2 +A.DAT;1$/);
  });
});

test('a relative file has numbered cells', () => {
  expect(
    run(`
      $FAB_STORE FAB=F,ORG=REL,MRS=#5,MRN=#100,FAC=<PUT,UPD,DEL>
      BEGIN CREATE
      PUT one
      KEY 7
      PUT seven
      PUT again
      KEY 3
      PUT toolong
      PUT three
      KEY 101
      PUT x
      KEY 0
      GET
      DO CLOSE,F
      $FAB_STORE FAB=F,ORG=SEQ
      BEGIN OPEN
      KEY 2
      GET
      $RAB_STORE RAB=R,ROP=KGE
      GET
      DO DELETE
      GET
      SAY <cell=!UL>,R+RAB$L_BKT
      PUT 7,UPDATE
      $RAB_STORE RAB=R,ROP=UIF
      KEY 1
      PUT first`),
  ).toBe('NORMAL NORMAL REX RSZ NORMAL MRN KEY NORMAL RNF three NORMAL seven cell=7 NORMAL NORMAL');
  expect(node.command('TYPE A.DAT')).toEqual(['first', '7']);
  expect(node.command('DIRECTORY/FULL A.DAT')).toEqual(
    expect.arrayContaining([
      'File organization:  Relative, maximum record number: 100',
      'Record format:      Variable length, maximum 5 bytes',
    ]),
  );
  expect(load('A.DAT')).toBe(
    `\0\0\0\0RMS counted records\n\x05\0first${'\xff\xff'.repeat(5)}\x01\x007`,
  );
});

test('$PARSE and $SEARCH go through a wildcard, and $RENAME and $ERASE act on what they find', () => {
  for (const name of ['a.txt', 'b.txt']) save(name, name);
  expect(
    run(`
      NAME *
      TEXT .TXT,F+FAB$L_DNA,F+FAB$B_DNS,MOVB
      DO SEARCH,F
      DO PARSE,F
      SAY_NAME ESL,ESA
      SAY <!XL>,N+NAM$L_FNB
      $FAB_STORE FAB=F,FOP=NAM
      $SEARCH F
      SAY_NAME NAME,NAME
      DO ERASE,F
      $SEARCH F
      SAY_NAME RSL,RSA
      $RENAME OLDFAB=F,NEWFAB=NEW
      STATUS
      DO SEARCH,F
      NAME NONE
      $PARSE F
      DO SEARCH,F
      NAME [NOWHERE]
      DO PARSE,F
      $EXIT_S
NEW:  $FAB FNM=<*.OLD>,FOP=OFP,NAM=NEWNAM
NEWNAM: $NAM RLF=N`),
  ).toBe(
    'NOVALPRS NORMAL DUA0:[SYSTEM]*.TXT; 00000124 A NORMAL DUA0:[SYSTEM]B.TXT;1 NORMAL NMF FNF DNF',
  );
  expect(load('B.OLD')).toBe('b.txt');
});

test.each([
  ['DO OPEN,F\n SAY <!XW>,F+FAB$L_STV', 'FNF 0910'],
  ['DO OPEN,R', 'FAB'],
  ['DO OPEN,@#0', 'FAB'],
  ['DO GET,F', 'RAB'],
  ['MOVB #8,F+FAB$B_BLN\n DO OPEN,F', 'BLN'],
  ['CLRL F+FAB$L_FNA\n DO OPEN,F', 'FNA'],
  ['MOVB #4,N+NAM$B_ESS\n DO CREATE,F', 'ESS'],
  ['MOVB #4,N+NAM$B_RSS\n DO CREATE,F\n DO CLOSE,F', 'RSS IFI'],
  ['NAME XXA0:\n DO OPEN,F', 'DEV'],
  ['NAME DRA0:\n DO OPEN,F', 'DEV'],
  ['DO CONNECT\n DO GET', 'IFI ISI'],
  ['$FAB_STORE FAB=F,ORG=IDX\n DO CREATE,F', 'ORG'],
  ['$FAB_STORE FAB=F,RFM=VFC\n DO CREATE,F', 'RFM'],
  ['$FAB_STORE FAB=F,RFM=FIX\n DO CREATE,F', 'MRS'],
  ['$FAB_STORE FAB=F,XAB=R\n DO CREATE,F', 'COD'],
  [
    'BEGIN CREATE\n DO WRITE\n DO OPEN,F\n DO CONNECT\n DO DISCONNECT\n DO PUT',
    'IOP IFI CCR NORMAL ISI',
  ],
  ['BEGIN CREATE\n $RAB_STORE RAB=R,RSZ=#4\n DO PUT', 'RBF'],
  ['NAME TEST.EXE\n BEGIN OPEN\n MOVAB G^SCH$GL_CURPCB,R+RAB$L_UBF\n DO GET', 'UBF'],
  ['$FAB_STORE FAB=F,ORG=REL,MRS=#9\n BEGIN CREATE\n KEY 2000000000\n PUT x', 'TOOBIG'],
  [
    '10$: CLRW F+FAB$W_IFI\n $CREATE F\n BLBS R0,10$\n STATUS\n MOVL F+FAB$L_STV,R0\n STATUS',
    'ACC EXQUOTA',
  ],
])('a mistake gets its own status: %j', (program, statuses) => expect(run(program)).toBe(statuses));

test('the services are entered by CHME, and call ERR or SUC as an AST', () => {
  expect(
    run(`
      SAY <!XB>,@#SYS$GET+2
      $OPEN FAB=F,ERR=FAILED,SUC=WORKED
      $CREATE FAB=F,ERR=FAILED,SUC=WORKED
      $CONNECT R
      DO WAIT
      RET
      .ENTRY FAILED,^M<R2>
      MOVL 4(AP),R2
      MOVL FAB$L_STS(R2),R0
      STATUS
      RET
      .ENTRY WORKED,^M<>
      SAY <worked>
      RET`),
  ).toBe('BD FNF worked NORMAL');
});

test('an XABPRO gives a new file its protection and owner, and $SHRDEF its messages', () => {
  const node = new MacroNode();
  expect(
    node.run(`
      $SHRDEF
      $CREATE FAB=F
      CHECK
      MOVL #<1@16>!SHR$_OPENIN!2,R0
      STATUS
      $CLOSE FAB=F
      RET
      .ALIGN LONG
F:    $FAB FNM=<A.DAT>,XAB=PRO
PRO:  $XABPRO PRO=<RWED,RW,,E>,UIC=<300,17>`),
  ).toEqual(['OPENIN']);
  expect(node.command('DIRECTORY/OWNER/PROTECTION A.DAT')[1]).toMatch(/\[300,17\] +\(RWED,RW,,E\)/);
});

test('XABs get the size of the file and of its longest record', () => {
  save('a.dat', `${'x'.repeat(600)}\nshort\n`);
  expect(
    run(`
      $FAB_STORE FAB=F,XAB=FHC
      BEGIN OPEN
      DO DISPLAY,F
      SAY <!UL !UW !UW>,FHC+XAB$L_EBK,FHC+XAB$W_FFB,FHC+XAB$W_LRL
      RET
FHC:  $XABFHC NXT=DAT
DAT:  $XABDAT`),
  ).toBe('NORMAL 2 95 600');
});

test('$SETDDIR changes the default directory, and gives the old one', () => {
  expect(
    run(`
      PUSHAQ OLD
      PUSHAW OLD
      PUSHAQ UP
      CALLS #3,G^SYS$SETDDIR
      $PARSE F
      SAY_NAME DIR,DIR
      CLRQ -(SP)
      PUSHAQ OLD
      CALLS #3,G^SYS$SETDDIR
      $PARSE F
      SAY_NAME DIR,DIR
      RET
UP:   .ASCID "[-]"
OLD:  .LONG 80
      .ADDRESS BUFFER`),
  ).toBe('[000000] [SYSTEM]');
});

describe('terminals, mailboxes and process-permanent files', () => {
  const ECHO = `
      NAME SYS$INPUT
      TEXT <Name? >,R+RAB$L_PBF,R+RAB$B_PSZ,MOVB
      $RAB_STORE RAB=R,ROP=<PMT,CVT>
      BEGIN OPEN
      $CREATE OUTFAB
      $CONNECT OUTRAB
LOOP: $GET R
      BLBC R0,ENDED
      $RAB_STORE RAB=OUTRAB,RBF=BUFFER,RSZ=R+RAB$W_RSZ
      $PUT OUTRAB
      BRB LOOP
ENDED: STATUS
      $EXIT_S
OUTFAB: $FAB FNM=<SYS$OUTPUT>,RAT=CR
OUTRAB: $RAB FAB=OUTFAB`;

  test('a program reads and writes the terminal', () =>
    expect(converse(ECHO, 'ada\r', 'bob\x1a')).toMatch(
      /^\|Name\? \|ADA\|Name\? .*\|?BOB\|EOF\|\$ $/,
    ));

  test('Ctrl/Y gets in while it waits, and CONTINUE asks again', () =>
    expect(converse(ECHO, '\x19', 'CONTINUE\r', 'ada\r', '\x19', 'STOP\r')).toMatch(
      /\$ \|Name\? \|ADA\|Name\? .*\$ \|\$ $/,
    ));

  test('in a procedure it reads the data lines, and writes the log', () => {
    node.install('ECHO', `${blocks}${ECHO}\n MOVL #1,R0\n RET`);
    save('job.com', '$ RUN ECHO\nada\nbob\n$ WRITE SYS$OUTPUT "done"\n');
    expect(node.command('@JOB/OUTPUT=JOB.LOG')).toEqual([]);
    expect(load('JOB.LOG')).toBe('ADA\nBOB\nEOF\ndone\n');
  });

  test('a read from the terminal can time out, and shows what had been typed', () => {
    const program = 'NAME TT:\n $RAB_STORE RAB=R,ROP=<TMO,RNE>,TMO=#1\n BEGIN OPEN\n GET';
    const { length } = node.terminal.text;
    converse(program, 'hal');
    node.cluster.run(2500);
    expect(node.terminal.text.slice(length)).toMatch(/TMO\nhal\n/);
  });

  test('without carriage control, records run together', () =>
    expect(
      run(
        'NAME TT:\n CLRB F+FAB$B_RAT\n BEGIN CREATE\n .IRP X,<a,b>\n TEXT X,R+RAB$L_RBF,R+RAB$W_RSZ,MOVW\n $PUT R\n .ENDR',
      ),
    ).toBe('ab'));

  test('a mailbox carries records, and closing it sends the end of the file', () =>
    expect(
      run(`
      $CREMBX_S CHAN=NUMBER,LOGNAM=BOX
      NAME BOX
      $RAB_STORE RAB=R,ROP=TMO
      BEGIN CREATE
      PUT hello
      DO REWIND
      DO CLOSE,F
      $FAB_STORE FAB=F,FAC=GET
      $RAB_STORE RAB=R,ROP=LOC
      BEGIN OPEN
      GET
      GET
      $EXIT_S
BOX:  .ASCID "BOX"`),
    ).toBe('NORMAL IOP NORMAL hello EOF'));

  test('NL: takes anything, and is always at its end', () =>
    expect(run('NAME NL:\n $FAB_STORE FAB=F,FAC=<GET,PUT>\n BEGIN OPEN\n PUT x\n GET')).toBe(
      'NORMAL EOF',
    ));
});

test('random services on blocks with random fields succeed or fail, and leave nothing behind', () => {
  const fields =
    `F+FAB$W_IFI F+FAB$L_FOP F+FAB$L_FOP+1 F+FAB$L_FOP+3 F+FAB$B_FAC F+FAB$B_SHR F+FAB$B_ORG
    F+FAB$B_RAT F+FAB$B_RFM F+FAB$B_FNS F+FAB$W_MRS F+FAB$L_MRN R+RAB$W_ISI R+RAB$L_ROP R+RAB$L_ROP+1
    R+RAB$L_ROP+2 R+RAB$W_RFA R+RAB$B_RAC R+RAB$W_USZ R+RAB$W_RSZ R+RAB$B_KSZ NUMBER BUFFER N+NAM$L_WCC`.split(
      /\s+/,
    );
  const calls = [
    ...'OPEN CREATE CLOSE DISPLAY ERASE PARSE SEARCH'.split(' ').map((name) => `SYS$${name},F`),
    ...'CONNECT DISCONNECT GET GET FIND PUT PUT PUT UPDATE DELETE TRUNCATE REWIND FLUSH FREE RELEASE'
      .split(' ')
      .map((name) => `SYS$${name},R`),
  ];
  const [successes] = node.run(`${blocks}
      .MACRO PICK LIMIT
      MULL2 #69069,R6
      INCL R6
      EXTZV #16,#15,R6,R0
      CLRL R1
      EDIV #LIMIT,R0,R1,R2
      .ENDM
      $RAB_STORE RAB=R,RBF=BUFFER,RSZ=#4
      MOVC3 #NUMBER-F,F,FRESH
      MOVL #1985,R6
      CLRL R9
      MOVL #40,R7
ROUND: $CLOSE F
      MOVC3 #NUMBER-F,FRESH,F
      $FAB_STORE FAB=F,FAC=<GET,PUT,UPD,DEL,TRN>,SHR=<PUT,MSE>,MRS=#8
      INSV R7,#4,#1,F+FAB$B_ORG
      $CREATE F
      $CONNECT R
      MOVL #30,R8
STEP: PICK ${2 * fields.length}
      CMPL R2,#${fields.length}
      BGEQ 10$
      MOVL FIELDS[R2],R3
      ROTL R6,#5,R4
      BICB3 #RAB$M_WAT@-16,R4,(R3)
10$:  PICK ${calls.length}
      MOVQ CALLS[R2],R2
      PUSHL R3
      CALLS #1,(R2)
      BLBC R0,20$
      INCL R9
20$:  ACBL #1,#-1,R8,STEP
      ACBL #1,#-1,R7,ROUND
      SAY <!UL>,R9
      $CLOSE F
      $EXIT_S
FIELDS: ${fields.map((field) => `.ADDRESS ${field}`).join('\n')}
CALLS: ${calls.map((call) => `.ADDRESS ${call}`).join('\n')}
FRESH: .BLKB NUMBER-F`);
  expect(Number(successes)).toBeGreaterThan(100);
  expect(node.console).not.toMatch('BUG CHECK');
});

describe('rundown', () => {
  test('a process that is deleted has its files written and closed', () => {
    const { extendedPid } = node.start('WRITER', `${blocks} BEGIN CREATE\n PUT kept\n $HIBER_S`);
    expect(node.command('TYPE A.DAT')).toContainEqual(expect.stringMatching('-RMS-E-FLK, '));
    node.command(`STOP/IDENTIFICATION=${extendedPid.toString(16)}`);
    node.cluster.run(100);
    expect(node.command('TYPE A.DAT')).toEqual(['kept']);
  });

  test('a full disk is told to $CLOSE, or at image exit', () => {
    const small = new MacroNode({ parameters, disk: new MemoryDisk({ capacityBytes: 20_000 }) });
    const fill = `${blocks} BEGIN CREATE\n $RAB_STORE RAB=R,RBF=BUFFER,RSZ=#500\n MOVL #60,R6\n10$: $PUT R\n SOBGTR R6,10$\n`;
    expect(small.run(`${fill} DO FLUSH\n DO CLOSE,F\n $EXIT_S`)).toEqual(['FUL', 'FUL']);
    expect(small.run(`${fill} RET`)).toEqual([expect.stringMatching('^%RMS-F-FUL, ')]);
    expect(snapshotLocks(small.exec).resources).toEqual([]);
  });
});
