import { Desk, stationWith } from '../testing/desk';
import { PROGRAMS } from '../testing/programs';

const station = stationWith({
  ...PROGRAMS,
  'DEEP.MAR': `
    .TITLE  DEEP
    .ENTRY  START,0
    MOVL    #3,R5
    $DCLAST_S TICK
    CALLS   #0,DOWN
    PUSHL   #SS$_BADPARAM
    CALLS   #1,G^LIB$STOP
    .ENTRY  DOWN,0
    DECL    R5
    BEQL    OUT
    INNER:  CALLS   #0,DOWN
    OUT:    RET
    .ENTRY  TICK,0
    INCL    COUNT
    RET
    COUNT:  .LONG   0
    .END    START`,
  'FAULT.MAR': `
    .TITLE  FAULT
    .ENTRY  START,0
    CLRL    R1
    MOVL    (R1),R0
    RET
    THREE:  .LONG   3
    .END    START`,
});

function debugging(name: string): Desk {
  const desk = Desk.loggedIn(station.cluster);
  expect(desk.command(`RUN ${name}`)).toContain(`language is MACRO, module set to '${name}'`);
  return desk;
}

test('EXAMINE shows each label as the data that follows it, or as it is told', () => {
  debugging('SUM').expect(String.raw`
    DBG> EXAMINE TOTAL:HELLO
    SUM\TOTAL:      00000000
    SUM\FLAG:       01
    SUM\SIZE:       FFFE
    SUM\RATIO:      1.500000
    SUM\NAME:       'vax'
    SUM\HELLO:      'Hello'
    DBG> E/DEC SIZE; e/bin flag; E/OCTAL/BYTE SIZE; E/ASCII:2 NAME
    SUM\SIZE:       -2
    SUM\FLAG:       00000001
    SUM\SIZE:       376
    SUM\NAME:       'va'
    DBG> EXAMINE/INSTRUCTION START:LOOP
    SUM\START:      entry mask ^M<R2>
    SUM\START+2:    MOVL    #03,R2
    SUM\LOOP:       PUSHL   R2
    DBG> EXAMINE
    SUM\LOOP+2:     CALLS   #01,SUM\ADD
    DBG> DEPOSIT R0=%DEC 20; DEPOSIT R1=R0*2; EXAMINE R0:R1,PSL
    %R0:    00000014
    %R1:    00000028
    %PSL:
            CMP TP FPD IS CURMOD PRVMOD IPL DV FU IV T N Z V C
              0  0   0  0   USER   USER   0  0  0  0 0 0 0 0 0
    DBG> EXAMINE/CONDITION R0
    %R0:    %SYSTEM-F-BADPARAM, bad parameter value
    DBG> EVALUATE FLAG+LIMIT*2, (1@4) OR 3; EVALUATE/ADDRESS/DECIMAL FLAG
    00000007
    00000013
    516
    DBG> EXAMINE NOTHING
    %DEBUG-E-NOSYMBOL, symbol 'NOTHING' is not in the symbol table
    DBG> EXAMINE 0
    %DEBUG-E-NOACCESSR, no read access to address 00000000
    DBG> DEPOSIT FLAG=100
    %DEBUG-E-NUMTRUNC, 100 does not fit in a byte`);
});

test('DEPOSIT changes data, text and read-only code, and the program runs with them', () => {
  debugging('SUM').expect(String.raw`
    DBG> DEPOSIT TOTAL=4; DEPOSIT HELLO='Bye'; DEPOSIT RATIO=-2.25; EXAMINE RATIO
    SUM\RATIO:      -2.250000
    DBG> DEPOSIT/INSTRUCTION START+2='MOVL #4,R2'
    DBG> SET BREAK DONE; GO
    Bye
    break at SUM\DONE
        18: DONE:   ADDL3   #1,TOTAL,R0
    DBG> EXAMINE TOTAL
    SUM\TOTAL:      0000000E
    DBG> DEPOSIT TOTAL=0; GO
    %DEBUG-I-EXITSTATUS, is '%SYSTEM-S-NORMAL, normal successful completion'
    DBG> STEP
    %DEBUG-E-BADSTARTPC, the program has exited, and cannot go on
    DBG> EXIT`);
});

test('STEP goes over a call unless told to go into it, and never into the system', () => {
  debugging('SUM').expect(String.raw`
    DBG> STEP
    stepped to SUM\LOOP: PUSHL   R2
        13: LOOP:   PUSHL   R2
    DBG> SET STEP NOSOURCE; STEP 2
    stepped to SUM\LOOP+2: CALLS   #01,SUM\ADD
    stepped to SUM\LOOP+9: SOBGTR  R2,SUM\LOOP
    DBG> STEP/CALL; STEP/INTO; SHOW CALLS; EVALUATE @4(AP)
    stepped to SUM\LOOP+2: CALLS   #01,SUM\ADD
    stepped to routine SUM\ADD: ADDL2   04(AP),SUM\TOTAL
    module name     routine name                     line       rel PC    abs PC

    SUM             ADD                                21      00000029  00000429
    SUM             START                              15      0000000E  0000040E
    00000002
    DBG> SET BREAK/TEMPORARY/SILENT %LINE 17; GO; STEP/INTO; STEP/RETURN
    Hello
    stepped to SUM\DONE: ADDL3   #01,SUM\TOTAL,R0
    stepped to SUM\DONE+8: RET`);
});

test('breakpoints, tracepoints and watchpoints have conditions, counts and commands', () => {
  debugging('SUM').expect(String.raw`
    DBG> SET BREAK ADD WHEN (R2 EQL 2) DO (EXAMINE TOTAL)
    DBG> SET TRACE/AFTER:2 LOOP; SHOW BREAK
    breakpoint at routine SUM\ADD
       when (R2 EQL 2)
       do (EXAMINE TOTAL)
    DBG> GO
    trace at SUM\LOOP
        13: LOOP:   PUSHL   R2
    break at routine SUM\ADD
        21: ADDL2   4(AP),TOTAL
    SUM\TOTAL:      00000003
    DBG> CANCEL BREAK ADD; CANCEL TRACE/ALL; SHOW BREAK
    %DEBUG-I-NOBREAKS, no breakpoints are set
    DBG> SET WATCH TOTAL WHEN (TOTAL GTR 5); GO
    watch of SUM\TOTAL at SUM\ADD+2
        21: ADDL2   4(AP),TOTAL
       old value: 00000005
       new value: 00000006
    break at SUM\ADD+0A
    DBG> SET BREAK 80000000
    %DEBUG-E-NOACCESSW, cannot put a breakpoint at address 80000000`);
});

test('a step over a call is not ended by a recursive one, ASTs meet breakpoints, and LIB$STOP is final', () => {
  debugging('DEEP').expect(String.raw`
    DBG> SET STEP NOSOURCE,LINE; SET BREAK TICK; STEP; STEP
    stepped to DEEP\START+5: CLRQ    -(SP)
    break at routine DEEP\TICK
        14: INCL    COUNT
    DBG> SET BREAK/TEMPORARY/SILENT INNER; GO; EXAMINE R5,COUNT; STEP; EXAMINE R5
    %R5:    00000002
    DEEP\COUNT:     00000001
    stepped to DEEP\OUT: RET
    %R5:    00000000
    DBG> STEP
    stepped to DEEP\START+1B: PUSHL   #00000014
    DBG> GO
    %SYSTEM-F-BADPARAM, bad parameter value
    break on unhandled exception at DEEP\DOWN: entry mask ^M<>
    DBG> GO
    %DEBUG-I-EXITSTATUS, is '%SYSTEM-F-BADPARAM, bad parameter value'`);
});

test('an unhandled fault stops the program, and GO tries the instruction again', () => {
  debugging('FAULT').expect(String.raw`
    DBG> GO
    %SYSTEM-F-ACCVIO, access violation, reason mask=00, virtual address=00000000, PC=00000204, PSL=03C00004
    break on unhandled exception at FAULT\START+4: MOVL    (R1),R0
         4: MOVL    (R1),R0
    DBG> DEPOSIT R1=208; GO
    %DEBUG-I-EXITSTATUS, is '%SYSTEM-I-NORMAL, normal successful completion'
    DBG> EXIT
    $ RUN/NODEBUG FAULT
    %SYSTEM-F-ACCVIO, access violation, reason mask=00, virtual address=00000000, PC=00000204, PSL=03C00004
    %TRACE-F-TRACEBACK, symbolic stack dump follows
    module name     routine name                     line       rel PC    abs PC

    FAULT           START                               4      00000004  00000204`);
});

test('Ctrl/Y and DEBUG break into a running program, and a breakpoint takes in translated code', () => {
  const desk = Desk.loggedIn(station.cluster);
  expect(desk.command('DEBUG')).toBe('%DCL-W-NODEBUG, no image has been interrupted\n');
  desk.send('RUN/NODEBUG SPIN\r', 100);
  desk.send('\x19');
  expect(desk.command('DEBUG')).toContain("module set to 'SPIN'");
  desk.send('GO\r', 100);
  desk.send('\x19');
  expect(desk.command('DEBUG')).toMatch(/^interrupted at SPIN\\AGAIN/);
  desk.expect(String.raw`
    DBG> SET BREAK AGAIN; GO
    break at SPIN\AGAIN
         3: AGAIN:  INCL    R5`);
  desk.send('\x19');
  expect(desk.command('SHOW DEFAULT') + desk.command('DIRECTORY SPIN.EXE')).not.toContain('DEBUG');
  expect(desk.text).toMatch(/\n\$ $/);
});

test('it takes commands from a procedure and from files, and knows global symbols without MACRO/DEBUG', () => {
  station.save('LOOK.COM', 'SET BREAK ADD\r\nGO ! to the first call\r\nEXAMINE R2');
  station.save('SELF.COM', '@SELF');
  station.save(
    'JOB.COM',
    '$ MACRO/OBJECT=PLAIN SUM\n$ LINK/DEBUG PLAIN\n$ RUN PLAIN\n@LOOK\n@SELF\nEXAMINE TOTAL\n$ EXIT',
  );
  expect(station.command('@JOB').split('\n').slice(4)).toEqual([
    '%DEBUG-I-NOLOCALS, image does not contain local symbols',
    'break at routine SUM\\ADD',
    '%R2:    00000003',
    '%DEBUG-E-TOODEEP, procedures are nested more than 16 deep',
    "%DEBUG-E-NOSYMBOL, symbol 'TOTAL' is not in the symbol table",
    '',
  ]);
});
