import { expectDialogue, Workstation } from './testing/workstation';

test('a subprocess inherits symbols and logical names, and gives back only its status', () => {
  expectDialogue(
    `
    $ GREET*ING == "hello"
    $ DEFINE PLACE WORLD
    $ SPAWN @SAY
    %DCL-S-SPAWNED, process SYSTEM_1 spawned
    %DCL-S-ATTACHED, terminal now attached to process SYSTEM_1
    hello WORLD SYSTEM_1
    %DCL-S-RETURNED, control returned to process SYSTEM
    $ WRITE SYS$OUTPUT $STATUS,GREET
    %X00000003hello
    $ SPAWN/NOLOG/NOLOGICAL_NAMES/PROCESS=KID/INPUT=SAY/OUTPUT=SAID
    $ TYPE SAID.LOG
    hello  KID
    $ @OUTER/OUTPUT=BOTH
    $ TYPE BOTH.LIS
    before
    hello WORLD SYSTEM_1
    after
    $ SPAWN/PROCESS=SYSTEM
    %DCL-E-SPAWN, the subprocess could not be created
    -SYSTEM-F-DUPLNAM, duplicate name`,
    {
      'say.com':
        '$ WRITE SYS$OUTPUT GREET," ",F$TRNLNM("PLACE")," ",F$PROCESS()\n$ GREETING == ""\n$ EXIT 3',
      'outer.com': '$ WRITE SYS$OUTPUT "before"\n$ SPAWN/NOLOG @SAY\n$ WRITE SYS$OUTPUT "after"',
    },
  );
});

test('ATTACH passes the terminal to and fro, and Ctrl/Y goes with it', () => {
  const station = new Workstation();
  const who = (): string => station.type('WRITE SYS$OUTPUT F$PROCESS()');
  const interrupted = (): string => (station.type('WAIT 1'), station.type('^Y'), who());
  station.type('SPAWN');
  expect(interrupted()).toBe('SYSTEM_1\n$ ');
  expect(station.type('ATTACH SYSTEM')).toBe(
    '%DCL-S-RETURNED, control returned to process SYSTEM\n$ ',
  );
  expect(interrupted()).toBe('SYSTEM\n$ ');
  expect(station.type('ATTACH SYSTEM')).toMatch(/ATTREQREF/);
  station.type('ATTACH SYSTEM_1');
  expect(station.type('LOGOUT')).toMatch(/^ {2}Process SYSTEM_1 logged out at .*\n%DCL-S-RETURNED/);
  expect(interrupted()).toBe('SYSTEM\n$ ');
});

test('LIB$SPAWN without waiting tells of the end by an event flag and a status', () => {
  const station = new Workstation({
    'three.com': '$ WAIT 00:00:01\n$ WRITE SYS$OUTPUT "child"\n$ EXIT 3',
    'p.mar': `
      COMMAND: .ASCID /@THREE/
      TEXT:   .ASCID /parent/
      RESULT: .LONG 0
              .ENTRY START,0
              PUSHAB #5
              PUSHAL RESULT
              CLRQ -(SP)
              PUSHAL #CLI$M_NOWAIT
              CLRQ -(SP)
              PUSHAQ COMMAND
              CALLS #8,G^LIB$SPAWN
              PUSHAQ TEXT
              CALLS #1,G^LIB$PUT_OUTPUT
              $WAITFR_S #5
              MOVL RESULT,R0
              RET
              .END START`,
  });
  station.build('P').expectDialogue(`
    $ RUN P
    parent
    child
    $ WRITE SYS$OUTPUT $STATUS
    %X00000003`);
});

test('a process created to run LOGINOUT obeys its input', () => {
  expectDialogue(
    `
    $ SET MESSAGE/NOTEXT/NOFACILITY/NOSEVERITY/NOIDENT
    $ RUN/DETACHED/INPUT=JOB.COM/OUTPUT=JOB.LOG/PROCESS=JOB SYS$SYSTEM:LOGINOUT
    $ WAIT 00:00:01
    $ TYPE JOB.LOG
    JOB`,
    { 'job.com': '$ WRITE SYS$OUTPUT F$PROCESS()' },
  );
});
