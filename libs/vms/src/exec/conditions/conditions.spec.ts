import { MacroNode } from '../../testing/macro-node';

const PC_AND_PSL = 'PC=0000[0-9A-F]{4}, PSL=03C000[0-9A-F]{2}$';

describe('an unprivileged program that faults', () => {
  const node = new MacroNode({ username: 'STUDENT' });

  it.each([
    ['CLRL @#0', 'ACCVIO, access violation, reason mask=04, virtual address=00000000,'],
    ['TSTL @#^X30000000', 'ACCVIO, access violation, reason mask=01, virtual address=30000000,'],
    [
      'CLRL G^EXE$GL_SITESPEC',
      'ACCVIO, access violation, reason mask=04, virtual address=8000\\w+,',
    ],
    [
      'MOVL G^SCH$GL_PCBVEC,R0\nTSTL (R0)',
      'ACCVIO, access violation, reason mask=00, virtual address=8\\w+,',
    ],
    ['HALT', 'OPCDEC, opcode reserved to DIGITAL fault at'],
    ['MTPR #31,#18', 'OPCDEC, opcode reserved to DIGITAL fault at'],
    ['BUG_CHECK NOTPCB,FATAL', 'OPCDEC, opcode reserved to DIGITAL fault at'],
    ['XFC', 'OPCCUS, opcode reserved to customer fault at'],
    ['BPT', 'BREAK, breakpoint fault at'],
    ['BISPSW #^X10\nNOP\nNOP', 'TBIT, T-bit pending trap at'],
    ['.BYTE ^XD4,0', 'RADRMOD, reserved addressing fault at'],
    ['BISPSW #^X100', 'ROPRAND, reserved operand fault at'],
    ['CHMU #7', 'CMODUSER, change mode to user trap, code=00000007,'],
    ['CHMS #7', 'CMODSUPR, change mode to supervisor trap, code=00000007,'],
    ['CLRL R0\nDIVL2 R0,R1', 'INTDIV, arithmetic trap, integer divide by zero at'],
    ['BISPSW #^X20\nMOVL #^X7FFFFFFF,R0\nINCL R0', 'INTOVF, arithmetic trap, integer overflow at'],
    ['INDEX #9,#0,#3,#1,#0,R0', 'SUBRNG, arithmetic trap, subscript out of range at'],
    ['CLRF R0\nDIVF2 R0,R1', 'FLTDIV_F, arithmetic fault, floating divide by zero at'],
    ['MOVF #1E30,R0\nMULF2 R0,R0', 'FLTOVF_F, arithmetic fault, floating overflow at'],
    ['CLRL SP\nPUSHL R0', 'ACCVIO, access violation, reason mask=\\w+, virtual address=FFFFFFFC,'],
    [
      '10$: PUSHR #^XFFF\nBRB 10$',
      'ACCVIO, access violation, reason mask=\\w+, virtual address=7F\\w+,',
    ],
  ])('%j ends with its message', (program, message) => {
    expect(node.run(`CLRL R1\n${program}\nRET`)).toEqual([
      expect.stringMatching(`^%SYSTEM-F-${message} ${PC_AND_PSL}`),
    ]);
  });

  it('cannot enter a kernel routine by jumping to it', () => {
    expect(node.run('JSB G^SCH$QEND\nRET')[0]).toMatch(/^%SYSTEM-F-OPCDEC/);
  });

  it('ends even if its handler faults in turn', () => {
    const shown = node.run(`
      $SETEXV_S #0,HANDLER
      BPT
      .ENTRY HANDLER,^M<>
      SUBL2 #50000,SP
      CLRL (SP)
      BPT`);
    expect(shown).toEqual([expect.stringMatching(/^%SYSTEM-F-/)]);
  });
});

describe('the search for a handler', () => {
  const node = new MacroNode();
  const resignaller = (name: string): string => `
      .ENTRY ${name},^M<>
      MOVL 4(AP),R0
      MOVL 8(AP),R1
      SAY <${name} !XL depth !SL>,4(R0),8(R1)
      MOVZWL #SS$_RESIGNAL,R0
      RET`;

  it('goes to the primary and secondary vectors, the frames from the newest, and the last chance', () => {
    const shown = node.run(`
      $SETEXV_S #2,LAST
      $SETEXV_S #1,SECOND
      $SETEXV_S #0,FIRST
      MOVAB OUTER,(FP)
      CALLS #0,SUB
      .ENTRY SUB,^M<>
      MOVAB INNER,(FP)
      BPT
      ${['FIRST', 'SECOND', 'INNER', 'OUTER', 'LAST'].map(resignaller).join('')}`);
    expect(shown).toEqual([
      'FIRST 00000414 depth -2',
      'SECOND 00000414 depth -1',
      'INNER 00000414 depth 0',
      'OUTER 00000414 depth 1',
      'LAST 00000414 depth -3',
      expect.stringMatching(/^%SYSTEM-F-BREAK/),
    ]);
    expect(node.run('BPT')).toHaveLength(1);
  });

  it('retries a fault with the registers in the mechanism array when a handler continues', () => {
    const shown = node.run(`
      MOVAB MEND,(FP)
      CLRL R0
      MOVL (R0),R2
      SAY <read !UL>,R2
      MOVL #1,R0
      RET
      .ENTRY MEND,^M<>
      MOVL 4(AP),R0
      SAY <!UL longwords: !XL mask !UL address !UL>,(R0),4(R0),8(R0),12(R0)
      MOVL 8(AP),R1
      MOVAL VALUE,12(R1)
      MOVL #SS$_CONTINUE,R0
      RET
VALUE: .LONG 42`);
    expect(shown).toEqual(['5 longwords: 0000000C mask 0 address 0', 'read 42']);
  });

  it("builds the stack that the workbook's crash dump shows", () => {
    const shown = node.run(`
      $SETEXV_S #2,LAST
      BPT
      .ENTRY LAST,^M<>
      SAY <from !XL, then !XL>,16(FP),32(AP)
      SUBL3 AP,4(AP),R0
      SUBL3 AP,8(AP),R1
      SAY <mechanism at !UL, signal at !UL>,R1,R0
      $EXIT_S`);
    expect(shown).toEqual(['from 80000014, then 000008F8', 'mechanism at 12, signal at 36']);
  });

  it('skips the frames already searched when a handler itself signals', () => {
    const shown = node.run(`
      MOVAB OUTER,(FP)
      CALLS #0,SUB
      .ENTRY SUB,^M<>
      MOVAB FAULTY,(FP)
      BPT
      .ENTRY FAULTY,^M<>
      SAY FAULTY
      HALT
      ${resignaller('OUTER')}`);
    expect(shown.map((line) => line.slice(0, 14))).toEqual([
      'FAULTY',
      'OUTER 0000043C',
      '%SYSTEM-F-OPCD',
    ]);
  });

  const unwinder = (unwind: string): string => `
      MOVL #7,R5
      CALLS #0,MIDDLE
      SAY <main R0=!UL R5=!UL>,R0,R5
      MOVL #1,R0
      RET
      .ENTRY MIDDLE,^M<R5>
      MOVAB CATCH,(FP)
      MOVL #8,R5
      CALLS #0,SUB
      SAY <middle R0=!UL R5=!UL>,R0,R5
      RET
ELSEWHERE: SAY elsewhere
      RET
      .ENTRY SUB,^M<R5>
      MOVAB INNER,(FP)
      MOVL #9,R5
      PUSHL #SS$_ABORT
      CALLS #1,G^LIB$STOP
      .ENTRY CATCH,^M<R2>
      MOVL 4(AP),R0
      MOVL 8(AP),R2
      CMPL 4(R0),#SS$_UNWIND
      BNEQ 10$
      SAY <CATCH is unwound>
      RET
10$:  MOVL #99,12(R2)
      ${unwind}
      STATUS
      RET
TOO_DEEP: .LONG 50
      ${resignaller('INNER')}`;
  const SIGNALLED = ['INNER 0000002C depth 0', 'NORMAL', 'INNER 00000920 depth 0'];

  it("unwinds to the establisher's caller, telling each handler and restoring registers", () => {
    expect(node.run(unwinder('$UNWIND_S'))).toEqual([
      ...SIGNALLED,
      'CATCH is unwound',
      'main R0=99 R5=7',
    ]);
  });

  it('unwinds to a given depth and PC', () => {
    expect(node.run(unwinder('$UNWIND_S 8(R2)'))).toEqual([
      ...SIGNALLED,
      'middle R0=99 R5=8',
      'main R0=99 R5=7',
    ]);
    expect(node.run(unwinder('$UNWIND_S 8(R2),ELSEWHERE'))).toContain('elsewhere');
  });

  it('refuses to unwind too far, twice, or with no signal', () => {
    expect(node.run(unwinder('$UNWIND_S TOO_DEEP'))[1]).toBe('INSFRAME');
    expect(node.run(unwinder('$UNWIND_S\n$UNWIND_S'))[1]).toBe('UNWINDING');
    expect(node.run('$UNWIND_S\nSTATUS\nMOVL #1,R0\nRET')).toEqual(['NOSIGNAL']);
  });

  it('signals a failed service only while $SETSFM asks for it', () => {
    const shown = node.run(`
      $SETEF_S #200
      $SETSFM_S #1
      STATUS
      $SETEF_S #200
      SAY <not reached>
      RET`);
    expect(shown).toEqual([
      'NORMAL',
      expect.stringMatching(/^%SYSTEM-F-SSFAIL, .* status=000000EC/),
    ]);
    expect(node.run('$SETEF_S #200\nSTATUS\nMOVL #1,R0\nRET')).toEqual(['ILLEFC']);
  });

  it('gives CHMU to the handler that $DCLCMH declared', () => {
    const shown = node.run(`
      $DCLCMH_S HANDLER
      CHMU #12
      SAY <code !UL>,R2
      RET
HANDLER: POPL R2
      REI`);
    expect(shown).toEqual(['code 12']);
  });

  it('lets a kernel-mode handler continue at IPL 2', () => {
    const shown = node.run(`
      $CMKRNL_S KERNEL
      SAY <IPL !UL>,R0
      MOVL #1,R0
      RET
      .ENTRY KERNEL,^M<>
      MOVAB GO_ON,(FP)
      SETIPL #2
      CLRL R0
      DIVL2 R0,R1
      SAVIPL R0
      RET
      .ENTRY GO_ON,^M<>
      MOVL #1,R0
      RET`);
    expect(shown).toEqual(['IPL 2']);
  });
});

describe('trouble in an inner mode', () => {
  const inMode = (service: string, code: string): string =>
    `$${service}_S INNER\nSAY <went on>\nMOVL #1,R0\nRET\n.ENTRY INNER,^M<R2,R3,R4,R5>\n${code}\nMOVL #1,R0\nRET`;

  it.each([
    ['CLRL @#0', 'SSRVEXCEPT'],
    ['SETIPL #8\nCLRL R0\nDIVL2 R0,R1', 'INVEXCEPTN'],
    ['$SETEXV_S #2,0\nBPT', 'FATALEXCPT'],
    ['10$: PUSHL R0\nBRB 10$', 'KRNLSTAKNV'],
    ['BUG_CHECK QUEUEMPTY,FATAL', 'QUEUEMPTY'],
    ['JSB G^SCH$IOLOCKR', 'MTXCNTNONZ'],
    ['CLRL R4\nJSB G^SCH$IOLOCKR', 'NOTPCB'],
    ['HALT', 'HALT'],
  ])('%j in kernel mode crashes the node with %s', (code, bugcheck) => {
    const node = new MacroNode();
    node.run(inMode('CMKRNL', code));
    expect(node.terminal.ending).toBe('hangup');
    expect(node.console).toMatch(new RegExp(`\\* FATAL BUG CHECK.* ${bugcheck},`));
  });

  it('in executive mode costs only the process, unless BUGCHECKFATAL is set', () => {
    const node = new MacroNode();
    node.run(inMode('CMEXEC', 'CLRL @#0'));
    expect(node.terminal.ending).toBe('logout');
    expect(node.console).toMatch(/NON-FATAL BUG CHECK, SSRVEXCEPT/);

    const strict = new MacroNode({ parameters: { BUGCHECKFATAL: 1 } });
    strict.run(inMode('CMEXEC', 'CLRL @#0'));
    expect(strict.terminal.ending).toBe('hangup');
  });

  it('goes on after a BUG_CHECK that is not fatal', () => {
    const node = new MacroNode();
    expect(node.run(inMode('CMKRNL', 'BUG_CHECK NOTPCB'))).toEqual(['went on']);
    expect(node.console).toMatch(/NON-FATAL BUG CHECK, NOTPCB/);
  });
});
