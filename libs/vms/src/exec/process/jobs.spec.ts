import { MacroNode } from '../../testing/macro-node';

describe('a job', () => {
  const node = new MacroNode({ parameters: { IJOBLIM: 1 } });

  it('is refused past IJOBLIM, unless its user has OPER', () => {
    const [student, operator] = [node.logIn('STUDENT'), node.logIn('SYSTEM')];
    node.cluster.run(200);
    expect(student.text).toContain('Maximum number of users exceeded');
    expect(operator.text).toContain('Welcome');
  });

  it('obeys a mailbox line by line until its end, and ends at once on the null device', () => {
    const shown = node.run(`
        $IODEF
        $CREMBX_S CHAN=TO,LOGNAM=IN
        $CREMBX_S CHAN=FROM,LOGNAM=OUT
        $CREPRC_S IMAGE=DCL,INPUT=IN,OUTPUT=OUT,PIDADR=PID
        $QIOW_S CHAN=TO,FUNC=#IO$_WRITEVBLK,P1=LINE+8,P2=#20
        $QIOW_S CHAN=FROM,FUNC=#IO$_READVBLK,P1=ANSWER,P2=#8
        SAY <!AD>,#2,#ANSWER
        $QIOW_S CHAN=TO,FUNC=#IO$_WRITEOF
        $CREPRC_S IMAGE=DCL,INPUT=NL,OUTPUT=NL,PIDADR=OTHER
        SLEEP 200
        $WAKE_S PID
        STATUS
        $WAKE_S OTHER
        STATUS
        MOVL #1,R0
        RET
TO:     .LONG 0
FROM:   .LONG 0
PID:    .LONG 0
OTHER:  .LONG 0
ANSWER: .QUAD 0
IN:     .ASCID /IN/
OUT:    .ASCID /OUT/
NL:     .ASCID /NL:/
LINE:   .ASCID /WRITE SYS$OUTPUT 6*7/
DCL:    .ASCID /SYS$SYSTEM:LOGINOUT.EXE/`);
    expect(shown).toEqual(['42', 'NONEXPR', 'NONEXPR']);
  });

  it("is never suspended while it holds the volume's lock", () => {
    const busy = node.start(
      'BUSY',
      `
1$:     $CREATE FAB=FILE
        $CLOSE FAB=FILE
        BRB 1$
        .ALIGN LONG
FILE:   $FAB FNM=<BUSY.TMP>,FOP=DLT`,
    );
    for (let ms = 0; ms < 100 && busy.xqpDepth === 0; ms++) node.cluster.run(1);
    expect(busy.xqpDepth).toBeGreaterThan(0);
    node.command('SET PROCESS/SUSPEND BUSY');
    expect(node.command('CREATE/DIRECTORY [.MORE]')).toEqual([]);
    expect([node.stateOf('BUSY'), busy.xqpDepth]).toEqual(['SUSP', 0]);
  });
});
