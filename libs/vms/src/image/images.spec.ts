import { Workstation } from '../dcl/testing/workstation';
import { VirtualTerminal } from '@vaxcluster/sim';

const greeter = (word: string, padding = 0): string => `
        .TITLE  GREETER
        .PSECT  $$VECTOR,EXE,NOWRT,QUAD
        .TRANSFER GREET
        .MASK   GREET
        JMP     L^GREET+2
        .PSECT  DATA,NOEXE,WRT
        CALLS:: .LONG   0
        LIMIT == 7
        .PSECT  CODE,EXE,NOWRT
        .BLKB   ${padding}
        TEXT:   .ASCID  /${word}/
        .ENTRY  GREET,^M<R2>
        INCL    CALLS
        PUSHAQ  TEXT
        CALLS   #1,G^LIB$PUT_OUTPUT
        RET
        .END`;

const CLIENT = `
        .PSECT  DATA,NOEXE,NOWRT
        WHERE:  .ADDRESS CALLS
        .PSECT  CODE,EXE,NOWRT
        .ENTRY  START,0
        CALLS   #0,G^GREET
        CALLS   #0,G^GREET
        ADDL3   @WHERE,#LIMIT,R0
        RET
        .END    START`;

const options = (version: string): string =>
  `CLUSTER=FIRST\nCOLLECT=FIRST,$$VECTOR\nCLUSTER=SECOND\nCOLLECT=SECOND,DATA\nUNIVERSAL=CALLS,LIMIT\nGSMATCH=LEQUAL,${version}\n`;

function relink(station: Workstation, source: string, version: string): void {
  station.save('GREETER.MAR', source);
  station.save('GREETER.OPT', options(version));
  expect(station.command('MACRO GREETER') + station.command('LINK/SHARE GREETER,GREETER/OPT')).toBe(
    '',
  );
}

function withGreeter(): Workstation {
  const station = new Workstation({ 'CLIENT.MAR': CLIENT, 'USE.OPT': 'GREETER/SHARE' });
  relink(station, greeter('hello'), '1,5');
  station.expectDialogue(`
    $ MACRO CLIENT
    $ LINK/MAP/FULL/NOTRACE CLIENT,USE/OPT`);
  return station;
}

const student = ({ cluster }: Workstation) => {
  const terminal = new VirtualTerminal(cluster, 'ALPHA', 'STUDENT');
  return (line: string): string => terminal.command(line).trim();
};

describe('a shareable image', () => {
  test('is found by logical name or in SYS$SHARE, and fixed up wherever it is mapped', () => {
    const station = withGreeter();
    station.expectDialogue(`
      $ RUN CLIENT
      %DCL-W-ACTIMAGE, error activating image GREETER
      -CLI-E-IMAGEFNF, image file not found DUA0:[SYSLIB]GREETER.EXE;
      $ DEFINE/USER GREETER SYS$LOGIN:GREETER
      $ RUN CLIENT
      hello
      hello
      $ SHOW SYMBOL $STATUS
        $STATUS == "%X00000009"
      $ COPY GREETER.EXE SYS$SHARE:
      $ RUN CLIENT
      hello
      hello`);
    expect(station.load('CLIENT.MAP')).toMatch(
      /FIXUP VECTORS[^]*GREETER_001 LEQUAL,1,5[^]*GREET +00000000-RX/,
    );
  });

  test('can be changed behind its transfer vector, as far as GSMATCH allows', () => {
    const station = withGreeter();
    station.command('DEFINE GREETER SYS$LOGIN:GREETER');
    relink(station, greeter('moved', 2000), '1,6');
    expect(station.command('RUN CLIENT')).toBe('moved\nmoved\n');
    for (const version of ['1,4', '2,5']) {
      relink(station, greeter('wrong'), version);
      expect(station.command('RUN CLIENT')).toMatch(/GREETER.EXE;\d\n-SYSTEM-F-SHRIDMISMAT/);
    }
  });

  test('is reached only by G^ or by an address, and a running program can look into one', () => {
    const station = withGreeter();
    station.save('NEAR.MAR', '.ENTRY START,0\nCALLS #0,GREET\nRET\n.END START');
    station.save(
      'LATE.MAR',
      `
      NAME: .ASCID /GREETER/
      WHAT: .ASCID /GREET/
      .ENTRY START,0
      PUSHAL -(SP)
      PUSHAQ WHAT
      PUSHAQ NAME
      CALLS #3,G^LIB$FIND_IMAGE_SYMBOL
      CALLS #0,@(SP)+
      RET
      .END START`,
    );
    station.command('MACRO NEAR');
    expect(station.command('LINK NEAR,USE/OPT')).toMatch(
      /^%LINK-E-NOTPIC, a reference outside the image needs G\^/,
    );
    station.build('LATE').command('DEFINE GREETER SYS$LOGIN:GREETER');
    expect(station.command('RUN LATE')).toBe('hello\n');
  });

  test('is named by .LINK, with a symbol table beside it', () => {
    const station = withGreeter();
    station.save(
      'ASKS.MAR',
      `
      .LINK "GREETER"/SHAREABLE,"SYS$SYSTEM:SYSDEF.STB"/SELECTIVE_SEARCH
      .ENTRY START,0
      MOVL #PCB$L_PID+LIMIT,R0
      RET
      .END START`,
    );
    station.build('ASKS').expectDialogue(`
      $ DEFINE GREETER SYS$LOGIN:GREETER
      $ RUN ASKS
      $ SHOW SYMBOL $STATUS
        $STATUS == "%X00000067"`);
  });
});

describe('INSTALL', () => {
  const KERNEL = `
      .ENTRY INNER,0
      MOVL #1,R0
      RET
      .ENTRY START,0
      $CMKRNL_S INNER
      BLBC R0,10$
      PUSHAQ TEXT
      CALLS #1,G^LIB$PUT_OUTPUT
      10$: RET
      TEXT: .ASCID /privileged/
      .END START`;

  test('/SHARED makes global sections, which go with the entry', () => {
    const station = withGreeter();
    station.expectDialogue(`
      $ DEFINE GREETER SYS$LOGIN:GREETER
      $ INSTALL ADD GREETER/SHARED
      $ DELETE GREETER.EXE;*
      $ RUN CLIENT
      hello
      hello
      $ MCR INSTALL GREETER/LIST/GLOBAL

      DUA0:[SYSTEM].EXE
         GREETER;1        Open     Shar          Lnkbl
              GREETER_001              PRM SYS  Pagcnt/Refcnt=1/0
      $ INSTALL DELETE GREETER
      $ INSTALL LIST

      DUA0:[SYSEXE].EXE
         SYSGEN;1         Open Hdr               Lnkbl
      $ INSTALL PURGE
      $ INSTALL LIST`);
    expect(station.cluster.node('ALPHA').executive!.globalSections.list('system')).toEqual([]);
  });

  test('/PRIVILEGED lends privileges to that image as it was installed, and to nothing else', () => {
    const station = new Workstation({ 'KERNEL.MAR': KERNEL }).build('KERNEL');
    const ask = student(station);
    expect(station.command('INSTALL ADD SYS$LOGIN:KERNEL/PRIV=CMKRNL')).toMatch(
      /-INSTALL-E-IMGTRACED/,
    );
    station.command('LINK/NOTRACEBACK KERNEL');
    expect(ask('RUN [SYSTEM]KERNEL')).toMatch(/NOPRIV/);
    expect(ask('INSTALL ADD [SYSTEM]KERNEL/PRIV=CMKRNL')).toMatch(/NOCMKRNL/);
    expect(station.command('INSTALL ADD SYS$LOGIN:KERNEL/PRIV=CMKRNL')).toBe('');
    expect(ask('RUN [SYSTEM]KERNEL')).toBe('privileged');
    expect(ask('WRITE SYS$OUTPUT F$PRIVILEGE("CMKRNL")')).toBe('FALSE');
    expect(ask('RUN [SYSTEM]KERNEL.EXE;1')).toMatch(/NOPRIV/);
    station.command('SET PROTECTION=W KERNEL.EXE');
    station.command('INSTALL REPLACE SYS$LOGIN:KERNEL');
    expect(ask('RUN [SYSTEM]KERNEL')).toMatch(/-RMS-E-PRV/);
  });

  test("Ctrl/Y takes a privileged image's privileges away until CONTINUE", () => {
    const source = KERNEL.replace(
      '$CMKRNL_S',
      'PUSHAF #1.0\n      CALLS #1,G^LIB$WAIT\n      $CMKRNL_S',
    );
    const station = new Workstation({ 'KERNEL.MAR': source });
    station.expectDialogue(`
      $ MACRO KERNEL
      $ LINK/NOTRACE KERNEL
      $ INSTALL ADD SYS$LOGIN:KERNEL/PRIV=CMKRNL
      $ SET PROCESS/PRIV=NOCMKRNL`);
    station.type('RUN KERNEL');
    station.type('^Y');
    expect(station.command('WRITE SYS$OUTPUT F$PRIVILEGE("CMKRNL")')).toBe('FALSE\n');
    expect(station.command('CONTINUE')).toBe('privileged\n');
  });

  test('a privileged image runs only with installed shareable images that the system names', () => {
    const station = withGreeter();
    station.command('INSTALL ADD SYS$LOGIN:CLIENT/PRIV=OPER');
    station.command('DEFINE GREETER SYS$LOGIN:GREETER');
    expect(station.command('RUN CLIENT')).toMatch(/not found DUA0:\[SYSLIB\]GREETER/);
    station.command('DEFINE/SYSTEM/EXEC GREETER DUA0:[SYSTEM]GREETER');
    expect(station.command('RUN CLIENT')).toMatch(/PRIVINSTALL/);
    station.command('INSTALL ADD GREETER');
    expect(station.command('RUN CLIENT')).toBe('hello\nhello\n');
  });
});

test('the user-written system services of SYS$EXAMPLES work for a user without privilege', () => {
  const station = new Workstation();
  station.expectDialogue(`
    $ COPY SYS$EXAMPLES:USS*.* []
    $ MACRO USSDISP,USSTEST
    $ @USSLNK
    $ @USSTSTLNK
    $ DEFINE/SYSTEM USS DUA0:[SYSTEM]USS`);
  const ask = student(station);
  expect(ask('RUN [SYSTEM]USSTEST')).toMatch(/-SYSTEM-F-PROTINSTALL/);
  station.type('RUN SYS$SYSTEM:INSTALL');
  station.type('USS/SHARE/PROTECT');
  expect(station.type('USS/LIST')).toMatch(/USS;1 +Open +Shar +Prot Lnkbl\nINSTALL> /);
  station.type('^Z');
  expect(ask('RUN [SYSTEM]USSTEST')).toMatch(/^TODR is [\dA-F]{8}, and the count is 3$/);

  const program = (name: string, code: string): string => {
    station.save(
      `${name}.MAR`,
      `.LINK "USS"/SHARE,"SYS$SYSTEM:SYS.STB"/SEL\n.ENTRY START,0\n${code}\nRET\n.END START`,
    );
    station.build(name);
    return ask(`RUN [SYSTEM]${name}`) + ask('WRITE SYS$OUTPUT $STATUS');
  };
  expect(program('RUNDOWN', 'MOVL @#CTL$GL_SITESPEC,R0')).toBe('%X00000003');
  expect(program('PROBE', 'PUSHL #^X80000000\nCALLS #1,G^USER_GET_TODR')).toMatch(
    /^%SYSTEM-F-ACCVIO.*%X0000000C$/,
  );
  expect(program('UNKNOWN', 'CHMK #-5')).toMatch(/ILLSER/);
  expect(program('REMAP', 'PUSHAB G^USER_COUNT\nPUSHL (SP)\nMOVL SP,R2\n$DELTVA_S (R2)')).toMatch(
    /PAGOWNVIO/,
  );
});

describe('an error that nobody handles', () => {
  const FILES = {
    'MAIN.MAR': `
        .TITLE  MAIN
        .PSECT  CODE,EXE,NOWRT
        .ENTRY  START,0
        CALLS   #0,G^SECOND
        RET
        .END    START`,
    'PART.MAR': `
        .TITLE  PART
        .PSECT  CODE,EXE,NOWRT
        .ENTRY  FIRST,0
        RET
        .ENTRY  SECOND,0
        CLRL    R1
        MOVL    (R1),R0
        RET
        .END`,
  };

  test('shows a traceback, whose PC leads through the map to the line of the listing', () => {
    const station = new Workstation(FILES);
    station.expectDialogue(`
      $ MACRO/LIST MAIN,PART
      $ LINK/MAP MAIN,PART
      $ RUN MAIN
      %SYSTEM-F-ACCVIO, access violation, reason mask=00, virtual address=00000000, PC=00000211, PSL=03C00004
      %TRACE-F-TRACEBACK, symbolic stack dump follows
      module name     routine name                     line       rel PC    abs PC

      PART            SECOND                                     00000007  00000211
      MAIN            START                                      00000009  00000209`);
    const base = parseInt(/^ +PART +([\dA-F]{8})/m.exec(station.load('MAIN.MAP'))![1], 16);
    expect(station.load('PART.LIS')).toMatch(
      new RegExp(` 000${0x211 - base} +\\d+ +MOVL +\\(R1\\),R0`),
    );
    station.command('LINK/NOTRACEBACK MAIN,PART');
    expect(station.command('RUN MAIN')).not.toMatch(/TRACE/);
  });

  test('lets the program go on after a warning, and shows only the newest calls of a deep stack', () => {
    const station = new Workstation({
      'DEEP.MAR': `
        DEPTH:  .LONG 0
        .ENTRY  START,0
        AOBLSS  #100,DEPTH,10$
        PUSHL   #^X870
        CALLS   #1,G^LIB$SIGNAL
        MOVL    #1,R0
        RET
        10$: CALLS   #0,START
        RET
        .END    START`,
    }).build('DEEP');
    expect(station.command('RUN DEEP')).toMatch(
      /^%SYSTEM-W-ENDOFFILE.*\n%TRACE-W-TRACEBACK[^]*----- and 36 more calls\n$/,
    );
  });
});

test('an image linked /DEBUG starts under the image that LIB$DEBUG names', () => {
  const station = new Workstation({
    'P.MAR': '.ENTRY START,0\nMOVL #3,R0\nRET\n.END START',
    'D.MAR': '.ENTRY START,0\nCALLS #0,@4(AP)\nADDL #8,R0\nRET\n.END START',
  });
  station.expectDialogue(`
    $ MACRO P,D
    $ LINK/DEBUG P
    $ LINK/SHARE D
    $ DEFINE LIB$DEBUG NOTHING
    $ RUN P
    %DEBUG-W-NODEBUGGER, LIB$DEBUG names no debugger, so the image runs without one
    $ DEASSIGN LIB$DEBUG
    $ DEFINE LIB$DEBUG SYS$LOGIN:D
    $ RUN P
    $ WRITE SYS$OUTPUT $STATUS
    %X0000000B
    $ RUN/NODEBUG P
    $ WRITE SYS$OUTPUT $STATUS
    %X00000003`);
});
