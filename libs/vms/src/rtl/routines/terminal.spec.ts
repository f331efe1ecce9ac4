import { Workstation } from '../../dcl/testing/workstation';

const PRELUDE = `
        .MACRO  SAY TEXT,?HERE,?PAST
        BRB     PAST
HERE:   .ASCID  |TEXT|
PAST:   PUSHAQ  HERE
        CALLS   #1,G^LIB$PUT_OUTPUT
        .ENDM
        .PSECT  DATA,NOEXE,WRT
SHOWN:  .LONG   10
        .ADDRESS FRAME
LINE:   .LONG   8
        .ADDRESS FRAME+1
FRAME:  .ASCII  /[........]/
PROMPT: .ASCID  /text: /
        .PSECT  CODE,EXE,NOWRT
        .ENTRY  START,^M<R2>
`;

function built(body: string): Workstation {
  return new Workstation({ 'test.mar': `;${PRELUDE}${body}\n .END START` }).build('TEST');
}

const showLine = (routine: string) => `
        PUSHAQ  PROMPT
        PUSHAQ  LINE
        CALLS   #2,G^${routine}
        MOVL    R0,R2
        PUSHAQ  SHOWN
        CALLS   #1,G^LIB$PUT_OUTPUT
        MOVL    R2,R0
        RET`;

test.each([
  ['pads a fixed string', 'Abc', '[Abc     ]\n$ '],
  [
    'says when the line did not fit',
    'abcdefghij',
    '[abcdefgh]\n%LIB-F-INPSTRTRU, input string truncated\n$ ',
  ],
  ['ends at Ctrl/Z', '^Z', '[        ]\n%RMS-E-EOF, end of file detected\n$ '],
])('LIB$GET_INPUT %s', (_, typed, shown) => {
  const user = built(showLine('LIB$GET_INPUT'));
  expect(user.type('RUN TEST')).toBe('text: ');
  expect(user.type(typed)).toBe(shown);
});

test('LIB$GET_COMMAND reads the terminal even in a procedure', () => {
  const user = built(showLine('LIB$GET_COMMAND'));
  user.save('run.com', '$ run test');
  user.type('@RUN');
  expect(user.type('typed')).toBe('[typed   ]\n$ ');
});

test('LIB$GET_FOREIGN gives what followed the verb, or else prompts', () => {
  const user = built(showLine('LIB$GET_FOREIGN'));
  user.command('TRY :== $SYS$LOGIN:TEST');
  expect(user.command('TRY/x  "y"')).toBe('[/X "y"  ]\n');
  expect(user.type('TRY')).toBe('text: ');
  expect(user.type('low')).toBe('[LOW     ]\n$ ');
});

test('a signal goes to the established handler, and after LIB$REVERT to the catch-all', () => {
  const user = built(`
        PUSHAB  HANDLER
        CALLS   #1,G^LIB$ESTABLISH
        PUSHL   #^X870
        CALLS   #1,G^LIB$SIGNAL
        CALLS   #0,G^LIB$REVERT
        PUSHL   #^X870
        CALLS   #1,G^LIB$SIGNAL
        SAY     <went on>
        PUSHL   #^X870
        CALLS   #1,G^LIB$STOP
        SAY     <not reached>
        RET
        .ENTRY  HANDLER,^M<>
        SAY     <handled>
        RET`);
  expect(user.command('RUN TEST')).toMatch(
    /^handled\n%SYSTEM-W-ENDOFFILE, [^]*went on\n%SYSTEM-F-ENDOFFILE, (?![^]*not reached)/,
  );
});

test('a handler cannot continue from LIB$STOP', () => {
  const user = built(`
        MOVAB   HANDLER,(FP)
        PUSHL   #^X870
        CALLS   #1,G^LIB$STOP
        RET
        .ENTRY  HANDLER,^M<>
        MOVL    #1,R0
        RET`);
  expect(user.command('RUN TEST')).toBe('%LIB-F-ATTCONSTO, attempt to continue from stop\n');
});

test('LIB$WAIT takes a floating number of seconds', () => {
  const user = built(' MOVF #2.5,-(SP)\n PUSHL SP\n CALLS #1,G^LIB$WAIT\n RET');
  const startUs = user.cluster.nowUs;
  expect(user.command('RUN TEST')).toBe('');
  expect((user.cluster.nowUs - startUs) / 1e6).toBeCloseTo(2.5, 1);
});

test('a record longer than the largest transfer is still one line', () => {
  expect(new Workstation().command('WRITE SYS$OUTPUT F$FAO("!5000*x")')).toBe(
    `${'x'.repeat(5000)}\n`,
  );
});
