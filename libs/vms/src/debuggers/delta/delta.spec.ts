import { Desk, stationWith } from '../testing/desk';
import { PROGRAMS } from '../testing/programs';

const station = stationWith(PROGRAMS);
let desk: Desk;

beforeEach(() => {
  desk = Desk.loggedIn(station.cluster);
  desk.command('DEFINE LIB$DEBUG DELTA');
});

test('each key opens, changes or leaves a location as it is pressed', () => {
  desk.expect(`
    $ RUN SUM
    DELTA Version X2.2
    {200/}00000000 {204<LF>}
    00000204/C0FFFE01 {<ESC>}
    00000200/00000204 {<TAB>}
    00000204/C0FFFE01 {<CR>}
    {200/}00000204 {/}C0FFFE01 {<CR>}
    {200,208/}00000204
    00000204/C0FFFE01
    00000208/76000040 {<CR>}
    {[B200/}04 {<LF>}
    00000201/02 {<CR>}
    {[W200/}0204 {<CR>}
    {[L200/}00000204 {'Vms!'<CR>}
    {["200/}Vms! {<CR>}
    {[L20B"}vax. {<CR>}
    {402,405!}MOVL    #03,R2
    00000405/PUSHL   R2 {<CR>}
    {1+2+3+4=}0000000A {Q*3%2-1@4=}000000E0 {G10=}80000010 {.=}00000405 {<CR>}
    {400,0;X}
    00000400 {<CR>}
    {X0<CR>}
    00000400
    {X0+2/}DD5203D0 {<LF>}
    X0+006/EF01FB52 {<CR>}
    {R2/}~~~~~~~~ {7<LF>}
    R3/~~~~~~~~ {<ESC>}
    R2/00000007 {<CR>}
    {0/}
    Eh?
    {1%0=}
    Eh?
    {?}
    Eh?
    {EXIT<CR>}`);
});

test('breakpoints are set, listed, passed and cleared, and steps go into or over a call', () => {
  desk.expect(`
    $ RUN SUM
    DELTA Version X2.2
    {407;B429,5,200;B;B}
    1 00000407
    5 00000429 00000200{;P}
    1 brk at 00000407
    {!}CALLS   #01,00000427 {S}
    00000429/ADDL2   04(AP),00000200 {0,5;B;P}
    1 brk at 00000407
    00000407/CALLS   #01,00000427 {O}
    0000040E/SOBGTR  R2,00000405 {0,1;B}{200/}00000005 {F<CR>}
    {;P}
    Hello
    EXIT 00000011
    {EXIT<CR>}`);
});

test('a stored string is obeyed, at once or at a breakpoint', () => {
  desk.expect(`
    $ RUN SUM
    DELTA Version X2.2
    {300/}00000000 {'R2/;P'<CR>}
    {310/}00000000 {'2*8='<CR>}
    {310;E}2*8=00000010 {405,1,0,300;B;P}
    1 brk at 00000405
    R2/00000003 ;P
    1 brk at 00000405
    R2/00000002 ;P
    1 brk at 00000405
    R2/00000001 ;P
    Hello
    EXIT 00000007
    {320/}00000000 {'320;E'<CR>}`);
  expect(desk.send('320;E')).toMatch(/\nEh\?\n$/);
});

test('it stops in executive and kernel mode, with the rights of each', () => {
  desk.expect(`
    $ RUN MODES
    DELTA Version X2.2
    {7FFE7DFC/}
    Eh?
    {402;B;P}
    1 brk at 00000402
    {RF+4/}01C00000 {P12/}
    Eh?
    {;P}
    1 brk at 00000402
    {RF+4/}00C00000 {<CR>}
    {P12/}00000000 {<CR>}
    {GA88/}00000000 {GA88<CR>}
    {GA88/}80000A88 {0<CR>}
    {GA88;B}
    Eh?
    {7FFE7DFC/}03C0000~ {S}
    00000405/00000004 {R0/}00000001 {3<CR>}
    {;P}
    EXIT 00000003
    {EXIT<CR>}
    $ RUN/NODEBUG MODES`);
});

test('EXIT in kernel mode deletes the process', () => {
  desk.command('RUN MODES');
  desk.send('402;B;P\r;P\rEXIT\r');
  expect(desk.isLoggedOut).toBe(true);
});

test('a Return that comes with ;P is not left for the next reader', () => {
  desk.command('RUN SUM');
  expect(desk.send('405;B;P\r')).toBe('405;B;P\n1 brk at 00000405\n');
});

test("with CMKRNL it reads another process's memory, and after 1;M writes it", () => {
  const other = Desk.loggedIn(station.cluster);
  const otherPid = other.command('WRITE SYS$OUTPUT F$GETJPI("","PID")').trim();
  other.command('RUN SUM');
  desk.expect(`
    $ RUN SYS$LIBRARY:DELTA
    DELTA Version X2.2
    {${otherPid}:200/}00000000 {5<CR>}
    Eh?
    {1;M}
    00000001 {${otherPid}:200/}00000000 {5<LF>}
    ${otherPid}:00000204/C0FFFE01 {<CR>}
    {7777:200/}
    Eh?
    {EXIT<CR>}
    $ SET PROCESS/PRIVILEGES=NOCMKRNL
    $ RUN SYS$LIBRARY:DELTA
    DELTA Version X2.2
    {${otherPid}:200/}
    Eh?`);
  expect(other.command('EXAMINE TOTAL')).toMatch(/00000005/);
});

test('it can be linked in, or called after Ctrl/Y, and its breakpoints take in translated code', () => {
  desk.command('DEASSIGN LIB$DEBUG');
  desk.command('LINK/DEBUG=SYS$LIBRARY:DELTA/EXECUTABLE=LINKED SPIN');
  expect(desk.command('RUN LINKED')).toBe('DELTA Version X2.2\n');
  desk.command('EXIT');
  desk.send('RUN/NODEBUG LINKED\r', 100);
  desk.send('\x19');
  desk.expect(`
    $ DEBUG
    DELTA Version X2.2
    {204;B;P}
    1 brk at 00000204
    {R6/}~~~~~~~~ {9<CR>}
    {;P}
    EXIT 00000009`);
});
