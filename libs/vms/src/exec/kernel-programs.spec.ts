import { MacroNode } from '../testing/macro-node';

const inKernel = (body: string, after = ''): string => `
        $PCBDEF
        $PHDDEF
        $IPLDEF
        $WQHDEF
        $CMKRNL_S KERNEL
        ${after}
        RET
        .ENTRY KERNEL,^M<R2,R3,R4,R5>
        ${body}
        RET`;

describe('a kernel-mode program', () => {
  const node = new MacroNode();
  const answer = (body: string): number =>
    Number(node.run(inKernel(body, 'SAY <!UL>,R0\nMOVL #1,R0'))[0]);

  it("finds SWAPPER's PCB in the system image, which ends at MMG$A_SYS_END", () => {
    const swapper = node.process('SWAPPER')!;
    expect(answer('MOVAL G^SCH$GL_SWPPCB,R0')).toBe(swapper.address);
    expect(answer('MOVL G^SCH$GL_SWPPID,R0')).toBe(swapper.pid);
    const { bytes, routines } = node.exec.image;
    const end = answer('MOVAL G^MMG$A_SYS_END,R0');
    expect(end - 0x80000000).toBeGreaterThanOrEqual(bytes.length);
    expect([...routines.keys()].filter((address) => address >>> 0 >= end)).toEqual([]);
  });

  it.each(['JSB G^SCH$UNWAIT', 'DECW G^SCH$GQ_HIBWQ+WQH$W_WQCNT'])(
    'makes a waiting process computable by %s and SCH$CHSE',
    (uncount) => {
      const hibernators = () => answer('MOVZWL G^SCH$GQ_HIBWQ+WQH$W_WQCNT,R0');
      const before = hibernators();
      const state = answer(`
        MOVAL G^SCH$GL_SWPPCB,R4
        DSBINT #IPL$_SYNCH
        ${uncount}
        CLRL R2
        JSB G^SCH$CHSE
        MOVZWL PCB$W_STATE(R4),R0
        ENBINT`);
      expect(state).toBe(12);
      expect(hibernators()).toBe(before);
      expect(node.stateOf('SWAPPER')).toBe('HIB');
    },
  );

  it("reads another process's saved registers, and sets its own default protection", () => {
    const other = node.start('OTHER', 'MOVL #1234,R11\n$HIBER_S');
    expect(answer(`MOVL @#${other.address}+PCB$L_PHD,R0\nMOVL PHD$L_R11(R0),R0`)).toBe(1234);
    node.command('STOP OTHER');
    answer('MOVL #^XFFF0,PCB$L_DEFPROT(R4)');
    expect(node.command('SHOW PROTECTION').join()).toMatch(/SYSTEM=RWED, OWNER=NO ACCESS/);
  });

  it('finds the further names that the system map is known for', () => {
    const { exec } = node;
    expect(answer('MOVAB G^MPH$QAST,R0')).toBe(exec.symbol('SCH$QAST'));
    expect(answer('MOVAB G^MPH$RESCHED,R0')).toBe(exec.symbol('SCH$RESCHED'));
    expect(answer('MOVL G^EXE$GL_SCB,R0\nBICL3 #3,4(R0),R0')).toBe(exec.symbol('EXE$AL_LOAVEC'));
    expect(answer('$PRDEF\nMFPR #PR$_SBIER,R0')).toBe(0x8002);
  });

  it('reads in its header what is left of VIRTUALPAGECNT, and its guaranteed pages', () => {
    const header = 'MOVL PCB$L_PHD(R4),R2\n';
    expect(
      answer(`${header}MOVL PHD$L_FREPTECNT(R2),R3
        $EXPREG_S #7
        SUBL3 PHD$L_FREPTECNT(R2),R3,R0`),
    ).toBe(7);
    expect(answer(`${header}MOVZWL PHD$W_WSFLUID(R2),R0`)).toBe(node.exec.parameters.MINWSCNT);
  });

  it('takes up to SPTREQ entries of the system page table, and maps a page with one', () => {
    const take = (count: number): string => `MOVL #${count},R1\nJSB G^IOC$ALLOSPT\n`;
    expect(answer(take(node.exec.parameters.SPTREQ + 1))).toBe(0);
    expect(
      answer(`${take(node.exec.parameters.SPTREQ)}
        MOVL (R3)[R2],R5
        EXTZV #9,#21,G^EXE$GL_SCB,R0
        MOVL (R3)[R0],(R3)[R2]
        ASHL #9,R2,R2
        BISL #^X80000000,R2
        ADDL3 R5,4(R2),R0`),
    ).toBe(node.exec.symbol('EXE$MCHK') + 1);
    expect(answer(take(1))).toBe(0);
  });

  it('tries a queue whose interlock is stuck LOCKRETRY times', () => {
    node.exec.parameters.LOCKRETRY = 25;
    expect(
      answer(`$QRETRY REMQHI,STUCK,R1,ERROR=10$
        CLRL R0
10$:    RET
        .ALIGN QUAD
STUCK:  .LONG 1,0`),
    ).toBe(25);
  });

  it.each([
    'SHOW LOGICAL SYS$DISK',
    'DIRECTORY NOTHING.*',
    'RUN NOTHING',
    'X = F$TRNLNM("TT")',
    'X = F$SEARCH("*.COM")',
  ])('that holds the logical name mutex makes %s wait for it', (line) => {
    const mutex = node.exec.symbol('LNM$AL_MUTEX');
    node.install(
      'HOLD',
      inKernel(`
        MOVAL G^LNM$AL_MUTEX,R0
        JSB G^SCH$LOCKW
        SLEEP 1000
        MOVAL G^LNM$AL_MUTEX,R0
        JSB G^SCH$UNLOCK
        SETIPL #0
        MOVL #1,R0`),
    );
    node.command('RUN/PROCESS_NAME=HOLD HOLD');
    node.cluster.run(100);
    node.terminal.type(`${line}\r`);
    node.cluster.run(100);
    expect([node.stateOf('SYSTEM'), node.process('SYSTEM')!.waitMask]).toEqual(['MWAIT', mutex]);
    node.cluster.run(1500);
    expect(node.stateOf('SYSTEM')).toBe('LEF');
  });
});
