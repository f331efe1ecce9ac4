import { SS } from '../../defs';
import { MacroNode } from '../../testing/macro-node';
import { fao, type FaoValue } from './fao';
import { formatMessage } from './messages';

describe('$FAO', () => {
  it.each<[string, FaoValue[], string]>([
    ['!UL !SL !SB !UW', [-1, -1, 0x80, 0x12345], '4294967295 -1 -128 9029'],
    ['!XL !XW !XB !OB', [0xabc, 0xabc, 0xabc, 8], '00000ABC 0ABC BC 010'],
    ['!5UL|!5ZL|!2UL|!2XL|!10XL', [42, 42, 420, 0x1234, 1], '   42|00042|**|34|  00000001'],
    ['!6AS|!2AS|!#AS|', ['abc', 'abc', 4, 'x'], 'abc   |ab|x   |'],
    ['!3(4UB)', [1, 2, 3], '   1   2   3'],
    ['!UL file!%S, !UL FILE!%S', [1, 2], '1 file, 2 FILES'],
    ['!8<!UL%!>|!3*-!!!_', [50], '50%     |---!\t'],
    ['!UL !-!XB !+!UL', [17, 0, 5], '17 11 5'],
    ['!%U', [0x80_0009], '[200,11]'],
  ])('formats %j', (control, values, expected) => expect(fao(control, ...values)).toBe(expected));

  it.each(['!Q', '!', '!70000UL', '!65535(+)'.repeat(100)])(
    'refuses a bad or endless control string (%#)',
    (control) =>
      expect(() => fao(control)).toThrow(expect.objectContaining({ status: SS.BADPARAM })),
  );

  it("reads each kind of string from the caller's memory, and none that the caller may not", () => {
    const shown = new MacroNode({ username: 'STUDENT' }).run(`
        SAY <!AS !AC !AD>,#DESCRIBED,#COUNTED,#2,#COUNTED+1
        $FAO_S CONTROL,,DESCRIBED,#4,G^SCH$GL_PCBVEC
        STATUS
        $FAO_S CONTROL,,DESCRIBED,#4,#COUNTED
        STATUS
        SAY !AS,#DESCRIBED
        RET
CONTROL: .ASCID /!AF/
DESCRIBED: .ASCID /one/
COUNTED: .ASCIC /two/`);
    expect(shown).toEqual(['one two tw', 'ACCVIO', 'BUFFEROVF', '.tw']);
  });
});

describe('messages', () => {
  it('take their severity from the status', () => {
    expect(formatMessage(SS.NOPRIV & ~7)).toBe(
      '%SYSTEM-W-NOPRIV, no privilege for attempted operation',
    );
    expect(formatMessage(0x7ff8002)).toBe('%NONAME-E-NOMSG, Message number 07FF8002');
  });

  it('are chained by $PUTMSG', () => {
    const shown = new MacroNode().run(
      `$PUTMSG_S VECTOR,,NAME\nRET\nVECTOR: .LONG 3,^X18292,0,SS$_ABORT\nNAME: .ASCID /MINE/`,
    );
    expect(shown).toEqual(['%MINE-E-FNF, file not found', '-SYSTEM-F-ABORT, abort']);
  });
});
