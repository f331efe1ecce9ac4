import fc from 'fast-check';
import { MacroNode } from '../../testing/macro-node';
import { formatTime, parseTime, splitTime, timeFromUnixMs } from './time';

const END = 'MOVL #1,R0\nRET';

describe('timers', () => {
  const node = new MacroNode();

  it('expire in order of their due times, unless cancelled by request id', () => {
    const shown = node.run(`
        $SETIMR_S #1,LONG,TELL,#3
        $SETIMR_S #2,SHORT,TELL,#1
        $SETIMR_S #3,SHORT,TELL,#2
        $SETIMR_S #4,SHORT,TELL,#9
        $SETIMR_S #5,PAST,TELL,#0
        $CANTIM_S #9
        $WAITFR_S #1
        RET
        .ENTRY TELL,^M<>
        SAY !UL,4(AP)
        RET
SHORT:  .LONG -1000000,-1
LONG:   .LONG -3000000,-1
PAST:   .LONG 1,0`);
    expect(shown).toEqual(['0', '1', '2', '3']);
  });

  it('wake a process again and again without drifting', () => {
    const shown = node.run(`
        $GETTIM_S START
        $SCHDWK_S ,,SECOND,SECOND
        MOVL #5,R2
10$:    $HIBER_S
        SOBGTR R2,10$
        $GETTIM_S NOW
        SUBL3 START,NOW,R0
        SAY !UL,R0
        $CANWAK_S
        RET
SECOND: .LONG -10000000,-1
START:  .QUAD 0
NOW:    .QUAD 0`);
    expect(shown).toEqual(['50000000']);
  });

  it('go with the image that set them', () => {
    const before = node.exec.timers.entries().length;
    node.run('$SETIMR_S ,HOUR,MAIN\n$SCHDWK_S ,,HOUR,HOUR\nRET\nHOUR: .LONG 0,-9');
    expect(node.exec.timers.entries()).toHaveLength(before);
  });

  it('call a system subroutine at IPL$_TIMER, whichever process is current', () => {
    node.run(`
        $TQEDEF
        $CMKRNL_S KERNEL
        RET
        .ENTRY KERNEL,^M<R2,R3,R4,R5,R6>
        JSB G^EXE$ALLOCIRP
        MOVL R2,R6
        MOVC3 #SIZE,CODE,100(R6)
        MOVL R6,R5
        MOVB #TQE$C_SSREPT,TQE$B_RQTYPE(R5)
        MOVAB 100(R5),TQE$L_FPC(R5)
        MOVL #2500000,TQE$Q_DELTA(R5)
        MOVQ G^EXE$GQ_SYSTIME,R0
        SETIPL #8
        JSB G^EXE$INSTIMQ
        ${END}
CODE:   SAVIPL R0
        ADDL2 R0,@#EXE$GL_SITESPEC
        RSB
SIZE = .-CODE`);
    node.cluster.run(900);
    expect(node.exec.memory.readLong(node.exec.symbol('EXE$GL_SITESPEC'))).toBe(4 * 8);
  });

  it('set by interval keep their length when $SETIME moves the clock, which takes privileges', () => {
    const program = `
        $SETIMR_S #1,SECOND
        $BINTIM_S TEXT,TIME
        $SETIME_S TIME
        CHECK
        $WAITFR_S #1
        SAY <!20%D>,#0
        RET
SECOND: .LONG -10000000,-1
TEXT:   .ASCID /31-DEC-1999 23:59:59.50/
TIME:   .QUAD 0`;
    expect(new MacroNode().run(program)).toEqual([' 1-JAN-2000 00:00:00']);
    expect(new MacroNode({ username: 'STUDENT' }).run(program)[0]).toMatch(/NOPRIV/);
  });

  it('are converted to text and numbers by the services', () => {
    const shown = node.run(`
        $BINTIM_S TEXT,TIME
        $ASCTIM_S ,BUFFER,TIME
        SAY <!AS>,#BUFFER
        $NUMTIM_S FIELDS,TIME
        SAY <!UW !UW !UW !UW>,FIELDS,FIELDS+2,FIELDS+4,FIELDS+12
        $BINTIM_S BAD,TIME
        STATUS
        ${END}
TEXT:   .ASCID /29-FEB-1984 1:2:3.4/
BAD:    .ASCID /29-FEB-1985/
BUFFER: .ASCID /......................./
TIME:   .QUAD 0
FIELDS: .BLKW 8`);
    expect(shown).toEqual(['29-FEB-1984 01:02:03.40', '1984 2 29 40', 'IVTIME']);
  });
});

describe('time conversion', () => {
  const now = timeFromUnixMs(Date.UTC(1987, 2, 2, 9, 30, 15, 250));

  it.each([
    ['17-NOV-1858 00:00:00.00', '17-NOV-1858 00:00:00.00'],
    ['-- 12:00:00.00', ' 2-MAR-1987 12:00:00.00'],
    ['1-JAN-', ' 1-JAN-1987 09:30:15.25'],
    ['0 ::10', '   0 00:00:10.00'],
    ['9999 23:59:59.99', '9999 23:59:59.99'],
  ])('reads %j', (text, expected) => expect(formatTime(parseTime(text, now)!)).toBe(expected));

  it.each(['', '16-NOV-1858', '31-APR-1987', '1-XYZ-1987', '0 24:00', '1-jan-1987', '10000 0:0'])(
    'refuses %j',
    (text) => expect(parseTime(text, now)).toBeUndefined(),
  );

  it("agrees with the host's calendar", () => {
    const hundredths = fc.integer({ min: Date.UTC(1859, 0) / 10, max: Date.UTC(9999, 11) / 10 });
    const agrees = (count: number): void => {
      const [date, time] = [new Date(count * 10), timeFromUnixMs(count * 10)];
      expect(splitTime(time)!.slice(0, 4)).toEqual([
        date.getUTCFullYear(),
        date.getUTCMonth() + 1,
        date.getUTCDate(),
        date.getUTCHours(),
      ]);
      expect(parseTime(formatTime(time)!, now)).toBe(time);
    };
    fc.assert(fc.property(hundredths, agrees), { seed: 1 });
  });
});
