import { tellOperator } from '../../exec';
import { MacroNode } from '../../testing/macro-node';
import { Site } from '../testing/site';

const numberIn = (text: string): string => [...text.matchAll(/Request (\d+), from/g)].at(-1)![1];

describe('in a cluster', () => {
  const site = new Site('ALPHA', 'BETA', 'GAMMA');
  const operator = site.terminal('ALPHA');
  const student = site.terminal('BETA', 'STUDENT');
  const log = (node: string) => site.load(`SYS_${node}`, 'SYSMGR', 'OPERATOR.LOG');

  test('a message reaches every console and log, and the terminals enabled for its class', () => {
    expect(operator.command('REPLY/ENABLE=(TAPES,DISKS)')).toMatch(
      /Operator _ALPHA\$TTA0: has been enabled, username SYSTEM[^]*\nTAPES, DISKS\n/,
    );
    site.type(student, 'REQUEST/TO=PRINTER "Paper!AS"', 'REQUEST "Hello"');
    const message = /%{11} {2}OPCOM .*\nMessage from user STUDENT on BETA\nPaper!AS\n/;
    for (const text of [site.consoles.GAMMA, log('ALPHA'), log('BETA')])
      expect(text).toMatch(message);
    expect(operator.text).toMatch('Hello');
    expect(operator.text).not.toMatch('Paper');
  });

  test.each([
    ['TO', 'was completed', '1'],
    ['ABORT', 'was aborted', '4'],
  ])(
    'a request waits through /PENDING until /%s on another node',
    (qualifier, outcome, severity) => {
      expect(site.type(student, 'REQUEST/REPLY "A tape"')).toMatch('OPRNOTIF');
      const number = numberIn(operator.command('REPLY/STATUS'));
      site.type(operator, `REPLY/PENDING=${number} "Looking"`);
      expect(student.text).toMatch(/OPREPLY, Looking\n.*is pending by operator _ALPHA\$TTA0:\n$/);
      site.type(operator, `REPLY/${qualifier}=${number} "There"`);
      expect(student.text).toMatch(`request ${number} ${outcome} by`);
      expect(student.command('WRITE SYS$OUTPUT $SEVERITY').trim()).toBe(severity);
      expect(operator.command(`REPLY/TO=${number}`)).toMatch('NOSUCHRQST');
    },
  );

  test('a request is repeated every five minutes, until its image exits', () => {
    const alone = new Site('ALPHA');
    const user = alone.terminal('ALPHA', 'STUDENT');
    alone.type(user, 'REQUEST/REPLY "Anyone"');
    alone.cluster.run(301_000);
    expect(alone.consoles.ALPHA.match(/Request 1, from/g)).toHaveLength(2);
    user.line.type(Uint8Array.of(25));
    alone.cluster.run(100);
    alone.type(user, 'EXIT');
    expect(alone.consoles.ALPHA).toMatch('Request 1 was canceled');
  });

  test('a broadcast goes to the users and nodes that are named', () => {
    site.type(operator, 'REPLY/USER=STUDENT "Yours"', 'REPLY/ALL/NODE=GAMMA "Theirs"');
    expect(student.text).toMatch(
      /Reply received on ALPHA from user SYSTEM at _ALPHA\$TTA0: .*\nYours\n/,
    );
    expect(student.text + operator.text + site.consoles.BETA).not.toMatch('Theirs');
    expect(site.consoles.GAMMA).toMatch('Theirs');
  });

  test.each([
    [student, 'REPLY/ENABLE', 'NOOPER'],
    [operator, 'REPLY "What"', 'NOACTION'],
    [operator, 'REPLY/ALL/TO=1', 'CONFLICT'],
    [operator, 'REPLY/ALL/NODE=OMEGA', 'NOSUCHNODE'],
    [student, 'REQUEST/TO=KING X', 'IVKEYW'],
  ])('a wrong command (%#) is refused', (terminal, line, ident) => {
    expect(terminal.command(line)).toMatch(`-${ident},`);
  });

  test('REPLY/LOG starts a new version, and /NOLOG stops the log', () => {
    expect(operator.command('REPLY/LOG')).toMatch(
      'Logfile is DUA0:[SYS_ALPHA.SYSMGR]OPERATOR.LOG;2',
    );
    site.type(operator, 'REPLY/NOLOG', 'REQUEST UNLOGGED');
    expect(log('ALPHA')).toMatch(/Logfile was closed by operator _ALPHA\$TTA0:\n\n$/);
    expect(student.command('TYPE SYS$MANAGER:OPERATOR.LOG')).toMatch('RMS-E-PRV');
  });

  test("a node's requests go with it, and it learns the others' when it returns", () => {
    site.terminal('GAMMA').type('REQUEST/REPLY DOOMED');
    site.type(student, 'REQUEST/REPLY LASTING');
    const numbers = operator.command('REPLY/STATUS').match(/Request \d+/g);
    expect(new Set(numbers).size).toBe(2);
    site.cluster.kill('GAMMA');
    site.cluster.run(6000);
    expect(log('BETA')).toMatch(
      /Node BETA \(csid \w+\) lost connection to node GAMMA[^]*Node GAMMA \(csid 00010003\) has been removed from/,
    );
    expect(operator.command('REPLY/STATUS')).not.toMatch('DOOMED');
    site.cluster.boot('GAMMA');
    site.cluster.run(500);
    const returned = site.terminal('GAMMA');
    site.type(returned, `REPLY/TO=${numberIn(returned.command('REPLY/ENABLE'))} BACK`);
    expect(student.text).toMatch('OPREPLY, BACK');
  });

  test('without OPCOM a request is refused, and its image starts it again', () => {
    site.type(operator, 'STOP OPCOM');
    expect(operator.command('REQUEST X')).toMatch('NOOPCOM');
    tellOperator(site.cluster.node('ALPHA').executive!, 'UNHEARD');
    expect(site.terminal('ALPHA', 'STUDENT').command('RUN SYS$SYSTEM:OPCOM')).toMatch('NOPRIV');
    site.type(operator, 'RUN/DETACHED/PROCESS=OPCOM SYS$SYSTEM:OPCOM');
    site.type(operator, 'REQUEST AGAIN');
    expect(log('ALPHA')).toMatch('AGAIN');
    expect(log('ALPHA')).not.toMatch('UNHEARD');
    expect(operator.command('RUN SYS$SYSTEM:OPCOM')).toMatch('DUPLNAM');
  });
});

test('$SNDOPR answers in a mailbox, and checks what it is given', () => {
  const node = new MacroNode({ username: 'STUDENT' });
  expect(
    node.run(`
      $OPCDEF
      $IODEF
      $CREMBX_S CHAN=CHAN
      $SNDOPR_S MSGBUF=DESC,CHAN=CHAN
      STATUS
      MOVB #OPC$_RQ_CANCEL,MSG
      $SNDOPR_S MSGBUF=DESC,CHAN=CHAN
      $QIOW_S CHAN=CHAN,FUNC=#IO$_READVBLK,P1=ANSWER,P2=#64
      CMPW ANSWER+OPC$W_MS_STATUS,#OPC$_RQSTCAN&^XFFFF
      BNEQ 10$
      SAY <canceled !UL>,ANSWER+OPC$L_MS_RPLYID
10$:  MOVB #OPC$_RQ_TERME,MSG
      $SNDOPR_S MSGBUF=DESC
      STATUS
      CLRW DESC
      $SNDOPR_S MSGBUF=DESC
      STATUS
      MOVL #1,R0
      RET
CHAN: .LONG 0
ANSWER: .BLKB 64
DESC: .LONG 12
      .ADDRESS MSG
MSG:  .LONG OPC$_RQ_RQST!<OPC$M_NM_CENTRL@8>,42
      .ASCII /Help/`),
  ).toEqual(['NORMAL', 'canceled 42', 'NOPRIV', 'BADPARAM']);
  expect(node.console).toMatch('Request 1, from user STUDENT on ALPHA\r\nHelp');
});

test('$BRKTHRU with BRK$M_CLUSTER reaches the other members', () => {
  const node = new MacroNode({ hasCi: true });
  node.cluster.boot('BETA');
  node.run(`
      $BRKDEF
      $BRKTHRUW_S MSGBUF=TEXT,SNDTYP=#BRK$C_ALLTERMS,FLAGS=#BRK$M_CLUSTER
      RET
TEXT: .ASCID /All hands/`);
  node.cluster.run(100);
  expect(node.console.match(/All hands/g)).toHaveLength(2);
});
