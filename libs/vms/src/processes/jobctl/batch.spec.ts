import { Site } from './testing/site';

let site: Site;
beforeAll(() => {
  site = new Site();
  site.save('SLOW.COM', '$ WAIT 1:00');
  site.save('SLOW.COM', '$ WAIT 1:00', 'STUDENT');
  site.save('MARK.COM', '$ OPEN/APPEND/SHARE=WRITE F MARKS.TXT\n$ WRITE F P1\n$ CLOSE F');
  site.save('FAIL.COM', '$ EXIT 44');
});
beforeEach(() => site.save('MARKS.TXT', ''));
afterEach(() => {
  for (const { entry } of site.file.now.jobs) site.command(`DELETE/ENTRY=${entry}`);
  site.until(() => site.file.now.jobs.length === 0);
});

test('each node has its queues, a job controller and a symbiont', () => {
  site.expectDialogue(`
    $ SHOW QUEUE/FULL/BATCH *A_*
    Batch queue ALPHA_BATCH, on ALPHA::
        /BASE_PRIORITY=4 /JOB_LIMIT=4

    Batch queue BETA_BATCH, on BETA::
        /BASE_PRIORITY=4 /JOB_LIMIT=4

    Batch queue GAMMA_BATCH, on GAMMA::
        /BASE_PRIORITY=4 /JOB_LIMIT=4
    $ SHOW QUEUE/FULL SYS$*
    Generic batch queue SYS$BATCH
        /GENERIC=(ALPHA_BATCH,BETA_BATCH,GAMMA_BATCH)

    Generic printer queue SYS$PRINT
        /GENERIC=(ALPHA_PRINT,BETA_PRINT,GAMMA_PRINT)
    $ SHOW QUEUE BETA_PRINT
    Printer queue BETA_PRINT, on BETA::LPA0:`);
  expect(site.command('SHOW SYSTEM')).toMatch(/JOB_CONTROL +HIB[^]*SYMBIONT_0001 +HIB/);
  expect(site.command('SHOW PROCESS JOB_CONTROL')).toMatch(/priority: +8/i);
  expect(site.command('SHOW PROCESS SYMBIONT_0001')).toMatch(/priority: +4/i);
});

test('a job runs as its user, after LOGIN.COM, with its parameters as they were given', () => {
  site.save('LOGIN.COM', '$ GREETING == "hello"', 'STUDENT');
  site.save(
    'WHO.COM',
    `
    $ WRITE SYS$OUTPUT GREETING, " ", F$MODE(), " ", F$USER(), " ", F$GETSYI("NODENAME"), " ", $RESTART
    $ WRITE SYS$OUTPUT P1, "|", P2, "|", P3, "|", F$GETQUI("DISPLAY_JOB", "JOB_NAME", , "THIS_JOB")`,
    'STUDENT',
  );
  site.expectDialogue(
    `
    $ Q = "'"
    $ SUBMIT/QUEUE=GAMMA_BATCH/PARAMETERS=(one,"","a ""b"" ! &c ''Q'''Q'd") WHO
    Job WHO (queue GAMMA_BATCH, entry #) started on GAMMA_BATCH
    $ SYNCHRONIZE/ENTRY='$ENTRY'`,
    'BETA',
    'STUDENT',
  );
  const log = site.load('WHO.LOG', 'STUDENT');
  expect(log).toMatch(/^\$ GREETING == "hello"\n[^]*\nhello BATCH \[\S+\] GAMMA *FALSE\n/);
  expect(log).toMatch(/\nONE\|\|a "b" ! &c '+d\|WHO\n {2}STUDENT +job terminated at /);
});

test('SYNCHRONIZE gives the final status, and /NOTIFY tells every node', () => {
  const { length } = site.terminal('GAMMA').text;
  site.command('SUBMIT/NOTIFY/NOLOG/AFTER="+0:0:1" FAIL');
  expect(site.command('SYNCHRONIZE FAIL')).toContain('%SYSTEM-F-ABORT, abort');
  site.cluster.run(100);
  expect(site.terminal('GAMMA').text.slice(length)).toContain(
    `Job FAIL (queue SYS$BATCH, entry ${site.lastEntry}) terminated with error status\n%SYSTEM-F-ABORT`,
  );
  expect(site.load('FAIL.LOG')).toBe('');
});

test('a generic queue spreads its jobs, up to the job limits', () => {
  const places = Array.from({ length: 13 }, () => site.command('SUBMIT SLOW').split(' ').at(-1));
  const round = ['ALPHA_BATCH\n', 'BETA_BATCH\n', 'GAMMA_BATCH\n'];
  expect(places).toEqual([...round, ...round, ...round, ...round, 'pending\n']);
});

test('jobs start by priority and then by age, once they are released', () => {
  site.expectDialogue(`
    $ INITIALIZE/QUEUE/BATCH/ON=BETA:: ONE
    $ SUBMIT/NOIDENTIFY/QUEUE=ONE/PARAMETERS=LOW/PRIORITY=5/NAME=LOW MARK
    $ SUBMIT/NOIDENTIFY/QUEUE=ONE/PARAMETERS=FIRST MARK
    $ SUBMIT/NOIDENTIFY/QUEUE=ONE/PARAMETERS=SECOND MARK
    $ SUBMIT/NOIDENTIFY/QUEUE=ONE/PARAMETERS=HIGH/PRIORITY=200 MARK
    $ SUBMIT/QUEUE=ONE/PARAMETERS=HELD/PRIORITY=255/HOLD/NAME=A_NAME_THAT_IS_LONG MARK
    Job A_NAME_THAT_IS_LONG (queue ONE, entry #) holding
    $ START/QUEUE ONE
    $ SYNCHRONIZE LOW
    $ SHOW QUEUE ONE
    Batch queue ONE, on BETA::

      Jobname         Username     Entry  Status
      -------         --------     -----  ------
      A_NAME_THAT_IS_LONG
                      SYSTEM           #  Holding
    $ SET QUEUE/ENTRY=#/RELEASE/PARAMETERS=FREED ONE
    $ SYNCHRONIZE/ENTRY=#
    $ DELETE/QUEUE ONE
    %JBC-E-STARTED, queue already started
    $ STOP/QUEUE/NEXT ONE
    $ DELETE/QUEUE ONE`);
  expect(site.load('MARKS.TXT')).toBe('HIGH\nFIRST\nSECOND\nLOW\nFREED\n');
});

test('/AFTER holds a job until its time', () => {
  expect(site.command('SUBMIT/AFTER="+0:0:5"/PARAMETERS=LATE MARK')).toMatch(
    /holding until 2-MAR-1987 09:0\d\n/,
  );
  site.cluster.run(4800);
  expect(site.job('MARK')?.state).toBe('timed');
  site.cluster.run(600);
  expect(site.load('MARKS.TXT')).toBe('LATE\n');
});

test('/RETAIN keeps a job, which without /RESTART cannot be run again', () => {
  site.expectDialogue(`
    $ SET QUEUE/RETAIN=ERROR BETA_BATCH
    $ SUBMIT/NOIDENTIFY/QUEUE=BETA_BATCH MARK
    $ SYNCHRONIZE MARK
    $ SUBMIT/NOIDENTIFY/QUEUE=BETA_BATCH FAIL
    $ SYNCHRONIZE FAIL
    %SYSTEM-F-ABORT, abort
    $ SHOW QUEUE BETA_BATCH
    Batch queue BETA_BATCH, on BETA::

      Jobname         Username     Entry  Status
      -------         --------     -----  ------
      FAIL            SYSTEM           #  Completed
        %SYSTEM-F-ABORT, abort
    $ SET ENTRY/RELEASE #
    %SET-E-NOTSET, error modifying entry #
    -JBC-E-NORESTART, job not restartable
    $ SET QUEUE/NORETAIN BETA_BATCH`);
});

test('STOP/QUEUE suspends jobs, and /RESET requeues those that can restart', () => {
  site.command('SUBMIT/QUEUE=ALPHA_BATCH/RESTART/NAME=AGAIN SLOW');
  site.command('SUBMIT/QUEUE=ALPHA_BATCH/RETAIN/NAME=ONCE SLOW');
  site.cluster.run(1500);
  expect(site.load('ONCE.LOG')).toBe('$ WAIT 1:00\n');
  site.command('STOP/QUEUE ALPHA_BATCH', 'BETA');
  site.cluster.run(100);
  expect(site.command('SHOW SYSTEM').match(/BATCH_\d+ +SUSP/g)).toHaveLength(2);
  site.command('STOP/QUEUE/RESET ALPHA_BATCH', 'BETA');
  site.cluster.run(200);
  expect(site.command('SHOW QUEUE ALPHA_BATCH')).toMatch(
    /stopped, on ALPHA::[^]*AGAIN.*Pending\n.*ONCE.*Completed\n.*QUERESET/,
  );
  site.command('START/QUEUE ALPHA_BATCH');
  expect(site.job('AGAIN')).toMatchObject({ state: 'executing', runCount: 2 });
});

test('a job whose process is deleted has been aborted', () => {
  site.command('SUBMIT/QUEUE=ALPHA_BATCH SLOW');
  site.expectDialogue(`
    $ STOP BATCH_#
    $ SYNCHRONIZE SLOW
    %JBC-F-JOBABORT, job aborted during execution`);
});

test('/CPUTIME ends a job that computes for ever, whose log is where it was asked for', () => {
  site.save('SPIN.COM', '$ SET NOVERIFY\n$ SET OUTPUT_RATE=0:0:30\n$ AGAIN: GOTO AGAIN');
  site.command('CREATE/DIRECTORY [LOGS]');
  site.command('SET DEFAULT [LOGS]');
  site.command('SUBMIT/CPUTIME=0:0:0.2/LOG=[] [SYSTEM]SPIN');
  site.command('SET DEFAULT [SYSTEM]');
  expect(site.command('SYNCHRONIZE SPIN')).toContain('EXCPUTIM');
  expect(site.load('SPIN.LOG', 'LOGS')).toContain('$ SET NOVERIFY\n');
});

test('LOGOUT/FULL gives the figures that end a log', () => {
  expect(site.command('LOGOUT/FULL', 'GAMMA', 'STUDENT')).toMatch(
    /logged out at [^]*Page faults: +[1-9][^]*Elapsed time: +0 00:00:/,
  );
});

test('a logical queue and a logical name both lead to another queue', () => {
  site.expectDialogue(`
    $ INITIALIZE/QUEUE/BATCH/START NIGHT
    $ ASSIGN/QUEUE GAMMA_BATCH NIGHT
    $ DEFINE/USER_MODE SYS$BATCH NIGHT
    $ SUBMIT SLOW
    Job SLOW (queue NIGHT, entry #) started on GAMMA_BATCH
    $ STOP/REQUEUE/ENTRY=# NIGHT
    %JBC-E-NORESTART, job not restartable`);
});

test('/DELETE and /NOKEEP remove the procedure and the log', () => {
  site.save('BRIEF.COM', '$ EXIT');
  site.command('SUBMIT/DELETE/NOKEEP BRIEF');
  site.cluster.run(500);
  expect(site.command('DIRECTORY BRIEF.*')).toContain('NOFILES');
});

test("a user cannot touch queues or others' jobs", () => {
  site.command('SUBMIT/HOLD/PARAMETERS=SECRET SLOW');
  site.expectDialogue(
    `
    $ DELETE/ENTRY=#
    %DELETE-E-NOTDELETED, error deleting #
    -JBC-E-NOPRIV, insufficient privilege or queue protection violation
    $ SHOW QUEUE/ALL/FULL SYS$BATCH
    Generic batch queue SYS$BATCH
        /GENERIC=(ALPHA_BATCH,BETA_BATCH,GAMMA_BATCH)

      Jobname         Username     Entry  Status
      -------         --------     -----  ------
      SLOW            SYSTEM           #  Holding
    $ STOP/QUEUE SYS$BATCH
    %JBC-E-NOPRIV, insufficient privilege or queue protection violation
    $ SUBMIT/USER=SYSTEM SLOW
    %SUBMIT-F-CREJOB, error creating job
    -SYSTEM-F-NOCMKRNL, operation requires CMKRNL privilege
    $ SUBMIT/NOIDENTIFY/HOLD/PRIORITY=255/NAME=EAGER SLOW`,
    'BETA',
    'STUDENT',
  );
  expect(site.job('EAGER')?.priority).toBe(100);
});

test('mistakes are named', () => {
  site.expectDialogue(`
    $ SUBMIT NOTHING
    %SUBMIT-F-OPENIN, error opening DUA0:[SYSTEM]NOTHING.COM; as input
    -RMS-E-FNF, file not found
    $ SUBMIT/QUEUE=NOWHERE SLOW
    %SUBMIT-F-CREJOB, error creating job
    -JBC-E-NOSUCHQUE, no such queue
    $ SUBMIT/QUEUE=SYS$PRINT SLOW
    %SUBMIT-F-CREJOB, error creating job
    -JBC-E-INCQUETYP, inconsistent queue type
    $ INITIALIZE/QUEUE/BATCH "A:B"
    %JBC-E-INVQUENAM, invalid queue name
    $ INITIALIZE/QUEUE/BATCH/GENERIC=(ALPHA_BATCH,ALPHA_PRINT) MIXED
    %JBC-E-INCDSTQUE, inconsistent destination queue type
    $ SYNCHRONIZE/ENTRY=9999
    %JBC-E-NOSUCHJOB, no such job`);
});

test('F$GETQUI walks queues, jobs and files', () => {
  site.command('SUBMIT/HOLD/QUEUE=BETA_BATCH/NAME=PAIR SLOW,MARK');
  site.save(
    'WALK.COM',
    `
    $ QUEUE: NAME = F$GETQUI("DISPLAY_QUEUE", "QUEUE_NAME", "*A_*", "BATCH")
    $ IF NAME .EQS. "" THEN EXIT
    $ WRITE SYS$OUTPUT NAME
    $ JOB: HELD = F$GETQUI("DISPLAY_JOB", "JOB_HOLDING", , "ALL_JOBS")
    $ IF HELD .EQS. "" THEN GOTO QUEUE
    $ FILE: SPEC = F$GETQUI("DISPLAY_FILE", "FILE_SPECIFICATION")
    $ IF SPEC .EQS. "" THEN GOTO JOB
    $ WRITE SYS$OUTPUT HELD, " ", SPEC
    $ GOTO FILE`,
  );
  site.expectDialogue(`
    $ @WALK
    ALPHA_BATCH
    BETA_BATCH
    TRUE DUA0:[SYSTEM]SLOW.COM;1
    TRUE DUA0:[SYSTEM]MARK.COM;1
    GAMMA_BATCH`);
});

test('a program submits a job by $SNDJBCW, and by closing a file with FOP=SCF', () => {
  site.save(
    'ASK.MAR',
    `
    ; Two ways to submit a job.
            $SJCDEF
            .PSECT DATA,NOEXE,WRT,LONG
    F:      $FAB FNM=<MARK.COM>,FOP=SCF
    QUEUE:  .ASCII /SYS$BATCH/
    FILE:   .ASCII /MARK/
    TEXT:   .LONG 80,10$
    10$:    .BLKB 80
    IOSB:   .BLKQ 1
    ITEMS:  .WORD 9,SJC$_QUEUE
            .LONG QUEUE,0
            .WORD 4,SJC$_FILE_SPECIFICATION
            .LONG FILE,0
            .WORD 0,SJC$_HOLD
            .LONG 0,0
            .WORD 80,SJC$_JOB_STATUS_OUTPUT
            .LONG TEXT+8,TEXT
            .LONG 0
            .PSECT CODE,EXE,NOWRT
            .ENTRY START,0
            $OPEN FAB=F
            $CLOSE FAB=F
            $SNDJBCW_S FUNC=#SJC$_ENTER_FILE,ITMLST=ITEMS,IOSB=IOSB
            PUSHAQ TEXT
            CALLS #1,G^LIB$PUT_OUTPUT
            $SNDJBCW_S FUNC=#99,IOSB=IOSB
            MOVL IOSB,R0
            RET
            .END START`,
  );
  site.expectDialogue(`
    $ MACRO ASK
    $ LINK ASK
    $ RUN ASK
    Job MARK (queue SYS$BATCH, entry #) holding
    %JBC-F-INVFUNCOD, invalid function code`);
  site.until(() => site.load('MARKS.TXT') === '\n');
});

test("a spawned subprocess has its owner's mode", () => {
  site.save('MODE.COM', '$ SPAWN/NOLOG WRITE SYS$OUTPUT "Mode ", F$MODE()');
  expect(site.command('@MODE')).toMatch('Mode INTERACTIVE');
  site.command('SUBMIT MODE');
  site.command('SYNCHRONIZE MODE');
  expect(site.load('MODE.LOG')).toMatch('Mode BATCH');
});

test("a job's own procedure answers INQUIRE and SYS$COMMAND, and terminal settings only warn", () => {
  site.save(
    'ASK.COM',
    `$ SET BROADCAST=NOMAIL
    $ INQUIRE A
    $ READ SYS$COMMAND B
    $ INQUIRE C
    $ WRITE SYS$OUTPUT "<", A, "|", B, "|", C, ">"`.replace(/^ +/gm, ''),
  );
  site.save('ANSWER.COM', '$ @ASK\nfirst\nsecond\n$ EXIT');
  site.command('SUBMIT ANSWER');
  expect(site.command('SYNCHRONIZE ANSWER')).toBe('');
  expect(site.load('ANSWER.LOG')).toMatch('<FIRST|second|>');
});
