import { MacroNode } from '../../testing/macro-node';

const node = new MacroNode();
const END = 'MOVL #1,R0\nRET';
const TELL = '.ENTRY TELL,^M<>\nSAY <AST !UL>,4(AP)\nRET';

describe('ASTs', () => {
  it('are held back by $SETAST, and then come in the order declared', () => {
    const shown = node.run(`
        $SETAST_S #0
        $DCLAST_S TELL,#1
        $DCLAST_S TELL,#2
        SAY disabled
        $SETAST_S #1
        SAY enabled
        ${END}
        ${TELL}`);
    expect(shown).toEqual(['disabled', 'AST 1', 'AST 2', 'enabled']);
  });

  it('do not interrupt another of their own mode, and leave the registers as they were', () => {
    const shown = node.run(`
        $DCLAST_S FIRST
        SAY <R0=!UL>,R0
        RET
        .ENTRY FIRST,^M<>
        $DCLAST_S TELL,#2
        SAY <!UL arguments>,(AP)
        MOVL #44,R0
        RET
        ${TELL}`);
    expect(shown).toEqual(['5 arguments', 'AST 2', 'R0=1']);
  });

  it('come special kernel first and then by access mode, each in its own mode', () => {
    const shown = node.run(`
        $ACBDEF
        $PCBDEF
        $CMKRNL_S KERNEL
        SAY <!XL>,ORDER
        RET
        .ENTRY KERNEL,^M<R2,R3,R4,R5>
        SETIPL #2
        .IRP MODE,<3,1,2,0>
        $DCLAST_S NOTE,#0,#MODE
        .ENDR
        JSB G^EXE$ALLOCIRP
        MOVL R2,R5
        MOVB #ACB$M_KAST,ACB$B_RMOD(R5)
        MOVL PCB$L_PID(R4),ACB$L_PID(R5)
        MOVAB SPECIAL,ACB$L_KAST(R5)
        CLRL R2
        JSB G^SCH$QAST
        RET
SPECIAL: SAVIPL R0
        ADDL3 #8,R0,ORDER
        MOVL R5,R0
        JMP G^EXE$DEANONPAGED
        .ENTRY NOTE,^M<>
        MOVPSL R0
        EXTZV #24,#2,R0,R0
        MULL2 #16,ORDER
        ADDL2 R0,ORDER
        RET
ORDER:  .LONG 0`);
    expect(shown).toEqual(['000A0123']);
  });

  it("asked for in an inner mode are maximized to the caller's", () => {
    expect(
      node.run(
        `$DCLAST_S MODE,#0,#0\nRET\n.ENTRY MODE,^M<>\nMOVPSL R0\nEXTZV #24,#2,R0,R0\nSAY !UL,R0\nRET`,
      ),
    ).toEqual(['3']);
  });

  it('interrupt a wait, which then goes on', () => {
    const shown = node.run(`
        $SETIMR_S #1,SOON,TELL,#5
        $SETIMR_S #2,LATER
        $WAITFR_S #2
        SAY done
        RET
SOON:   .LONG -200000,-1
LATER:  .LONG -900000,-1
        ${TELL}`);
    expect(shown).toEqual(['AST 5', 'done']);
  });

  it('can follow one another for ever without filling the stack', () => {
    const shown = node.run(`
        $DCLAST_S AGAIN,#3000
        SAY <grew by !UL>,GROWTH
        RET
        .ENTRY AGAIN,^M<>
        BBSS #0,SEEN,10$
        MOVL SP,FIRST
10$:    SUBL3 SP,FIRST,GROWTH
        SUBL3 #1,4(AP),R0
        BEQL 20$
        $DCLAST_S AGAIN,R0
20$:    RET
SEEN:   .LONG 0
FIRST:  .LONG 0
GROWTH: .LONG 0`);
    expect(shown).toEqual(['grew by 0']);
  });

  it('are limited by ASTLM, which comes back when the image exits', () => {
    const count = `$SETRWM_S #1\n$SETAST_S #0\nMNEGL #1,R2\n10$: INCL R2\n$DCLAST_S TELL\nBLBS R0,10$\nSTATUS\nSAY !UL,R2\n${END}\n${TELL}`;
    const first = node.run(count);
    expect(first).toEqual(['EXQUOTA', expect.stringMatching(/^10[12]\d$/)]);
    expect(node.run(count)).toEqual(first);
  });

  it('tell of a return of power if $SETPRA asked', () => {
    expect(
      node.run(
        `$SETPRA_S TELL\n$CMKRNL_S KERNEL\n${END}\n.ENTRY KERNEL,^M<>\nMOVL #250,R0\nJSB G^EXE$POWERAST\nRET\n${TELL}`,
      ),
    ).toEqual(['AST 250']);
  });
});

describe("a kernel-mode program's use of the executive", () => {
  it('can fork, to go on at the fork IPL after its caller has', () => {
    const shown = node.run(`
        $FKBDEF
        $CMKRNL_S KERNEL
        SAY <caller saw !UL, fork saw IPL !UL and R3 !UL>,EARLY,SEEN,SEEN+4
        ${END}
        .ENTRY KERNEL,^M<R2,R3,R4,R5,R6>
        JSB G^EXE$ALLOCIRP
        MOVL R2,R6
        MOVC3 #SIZE,CODE,64(R6)
        MOVL R6,R5
        MOVB #8,FKB$B_FIPL(R5)
        MOVL #77,R3
        SETIPL #20
        JSB 64(R5)
        MOVL 32(R6),R2
        SETIPL #0
        MOVL R2,EARLY
        MOVQ 32(R6),SEEN
        MOVL R6,R0
        JSB G^EXE$DEANONPAGED
        RET
CODE:   JSB @#EXE$FORK
        SAVIPL 32(R5)
        MOVL R3,36(R5)
        RSB
SIZE = .-CODE
EARLY:  .LONG 1
SEEN:   .QUAD 0`);
    expect(shown).toEqual(['caller saw 0, fork saw IPL 8 and R3 77']);
  });

  it('can find the SCB and the restart parameter block', () => {
    const shown = node.run(`
        $RPBDEF
        $CMKRNL_S KERNEL
        SAY <!XL !UL>,R0,R1
        ${END}
        .ENTRY KERNEL,^M<>
        MOVL G^EXE$GL_SCB,R0
        SUBL3 #EXE$CMODKRNL,^X40(R0),R0
        MOVL G^EXE$GL_RPB,R1
        MOVL RPB$L_PFNCNT(R1),R1
        RET`);
    expect(shown).toEqual([`00000000 ${node.exec.parameters.PHYSICALPAGES}`]);
  });

  it('can convert PIDs, with the condition codes set', () => {
    const shown = node.run(`
        $PCBDEF
        $CMKRNL_S KERNEL
        SAY !UL,R0
        ${END}
        .ENTRY KERNEL,^M<R4>
        MOVL PCB$L_EPID(R4),R0
        JSB G^EXE$EPID_TO_IPID
        JSB G^EXE$IPID_TO_EPID
        JSB G^EXE$EPID_TO_PCB
        BGEQ 10$
        CMPL R0,R4
        BNEQ 10$
        ADDL3 #^X10000,PCB$L_PID(R4),R0
        JSB G^EXE$IPID_TO_PCB
        BNEQ 10$
        MOVL #77,R0
10$:    RET`);
    expect(shown).toEqual(['77']);
  });

  it('can report an event that is significant only in the right state', () => {
    node.start('SLEEPER', '$HIBER_S\nRET');
    const report = (event: string): string => `
        $CMKRNL_S KERNEL,ARGS
        SAY <state !UL>,R0
        ${END}
        $PCBDEF
        .ENTRY KERNEL,^M<R2,R4>
        JSB G^EXE$NAMPID
        CLRL R2
        RPTEVT ${event}
        MOVZWL PCB$W_STATE(R4),R0
        SETIPL #0
        RET
ARGS:   .LONG 2,0,NAME
NAME:   .ASCID /SLEEPER/`;
    expect([node.run(report('RESUME')), node.run(report('WAKE'))]).toEqual([
      ['state 7'],
      ['state 12'],
    ]);
  });

  it('can add a service of its own, for a negative CHMK code', () => {
    const shown = node.run(`
        CHMK #-1
        STATUS
        $CMKRNL_S INSTALL
        CHMK #-1
        SAY <IPL !UL>,R0
        CHMK #-2
        STATUS
        ${END}
        .ENTRY INSTALL,^M<>
        MOVAB DISPATCH,G^CTL$GL_USRCHMK
        RET
DISPATCH: CMPL R0,#-1
        BEQL 10$
        RSB
10$:    SAVIPL R0
        RET`);
    expect(shown).toEqual(['ILLSER', 'IPL 0', 'ILLSER']);
  });
});
