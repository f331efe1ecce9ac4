import { VirtualTerminal } from '@vaxcluster/sim';
import { LockCluster } from '../../lock/testing/lock-cluster';

describe('LOCKLAB', () => {
  let cluster: LockCluster;
  let alpha: VirtualTerminal;
  let beta: VirtualTerminal;

  function start(node: string, username?: string): VirtualTerminal {
    const terminal = new VirtualTerminal(cluster, node, username);
    terminal.command('LOCKLAB');
    return terminal;
  }
  const say = (terminal: VirtualTerminal, line: string): string => terminal.command(line).trim();
  const masked = (text: string): string[] =>
    text.replace(/\b[0-9A-F]{8}\b/g, '########').split('\n');

  beforeEach(() => {
    cluster = new LockCluster(['ALPHA', 'BETA', 'GAMMA'], { weights: { ALPHA: 0, BETA: 0 } });
    [alpha, beta] = [start('ALPHA'), start('BETA')];
  });

  it('announces a blocking AST and a late grant, with the value handed over', () => {
    expect(say(alpha, 'ENQ LEDGER EX')).toBe('Lock 1 on LEDGER granted in EX');
    expect(say(beta, 'enq ledger pr/value')).toBe('Lock 1 on LEDGER is waiting for PR');
    cluster.settle();
    expect(alpha.text).toContain('Lock 1 on LEDGER is blocking a request (blocking AST)');

    say(alpha, 'CONVERT LEDGER NL/VALUE="Page 7"');
    cluster.settle();
    expect(beta.text).toContain('Lock 1 on LEDGER granted in PR, value "Page 7"');
    expect(say(beta, 'DEQ 1')).toBe('Lock 1 on LEDGER released');
  });

  it('shows a resource from a node that has no lock on it, and leaves no trace', () => {
    say(alpha, 'ENQ LEDGER PR');
    say(beta, 'ENQ LEDGER PR');
    say(beta, 'CONVERT 1 EX');
    say(alpha, 'ENQ LEDGER CW');
    expect(masked(say(start('GAMMA'), 'SHOW RESOURCE LEDGER'))).toEqual([
      'Resource LEDGER',
      '  Master:     ALPHA',
      '  Directory:  GAMMA',
      '  Value:      ""',
      '  Granted:    PR      ALPHA   process ########  lock ID ########',
      '  Converting: PR->EX  BETA    process ########  lock ID ########',
      '  Waiting:    CW      ALPHA   process ########  lock ID ########',
    ]);
    expect(cluster.queues('LEDGER')).toBe('PR | PR>EX | CW');
    expect(say(alpha, 'SHOW RESOURCE 2')).toMatch(/Waiting: +CW .*\(your lock 2\)/);
    expect(say(alpha, 'SHOW RESOURCE OTHER')).toBe(
      'Resource OTHER has no locks\n  Directory:  GAMMA',
    );
  });

  it('lists sublocks, and releases them together', () => {
    say(alpha, 'ENQ FILE CR');
    say(beta, 'ENQ FILE CR');
    say(beta, 'ENQ/PARENT=FILE "Record 1" EX');
    expect(masked(say(beta, 'SHOW LOCKS'))).toEqual([
      'Lock  ID        Queue       Mode    Master  Parent  Resource',
      '1     ########  Granted     CR      ALPHA           FILE',
      '2     ########  Granted     EX      ALPHA   1       Record 1',
    ]);
    expect(say(alpha, 'SHOW RESOURCE/PARENT=1 "Record 1"')).toMatch(/^Resource FILE \/ Record 1\n/);
    expect(say(beta, 'DEQ FILE')).toContain('%SYSTEM-F-SUBLOCKS');
    expect(say(beta, 'DEQ/ALL FILE')).toBe('Lock 2 on Record 1 released');
    say(beta, 'DEQ/ALL');
    expect(say(beta, 'SHOW LOCKS')).toBe('You have no locks');
  });

  it('announces a cancel and a deadlock', () => {
    for (const terminal of [alpha, beta]) say(terminal, 'ENQ/NOBLOCKING X PR');
    say(alpha, 'CONVERT X EX');
    expect(say(alpha, 'CANCEL X')).toBe(
      'Lock 1 on X: the request for EX was cancelled (SS$_CANCEL)',
    );
    say(alpha, 'CONVERT X EX');
    expect(say(beta, 'CONVERT/WAIT X EX').split('\n')).toEqual([
      'Lock 1 on X is converting to EX',
      'Lock 1 on X: the request for EX was chosen to break a deadlock (SS$_DEADLOCK)',
    ]);
  });

  it('gives up its locks at exit, which invalidates what it was writing', () => {
    say(alpha, 'ENQ X EX');
    say(beta, 'ENQ X EX/VALUE');
    say(alpha, 'EXIT');
    cluster.settle();
    expect(beta.text).toContain('Lock 1 on X granted in EX, value "" (not valid)');
  });

  it('names the cause of each mistake, and carries on', () => {
    say(alpha, 'ENQ X EX');
    say(alpha, 'ENQ X NL');
    const mistakes = {
      'ENQ X EX/NOQUEUE': '%SYSTEM-W-NOTQUEUED',
      'ENQ X ZZ': '\\ZZ\\',
      [`ENQ ${'N'.repeat(32)} EX`]: '%SYSTEM-F-IVBUFLEN',
      'ENQ Y EX/FLAGS=NOQUOTA': '%SYSTEM-F-NOPRIV',
      'CONVERT X PR': 'you have locks 1, 2 on X: give a number',
      'CONVERT 1 NL/VALUE=SEVENTEEN_LETTERS': 'a value block holds 16 bytes',
      'CANCEL 1': '%SYSTEM-E-CANCELGRANT',
      'DEQ 9': 'you have no lock 9',
      DEQ: 'name a lock, or say DEQ/ALL',
    };
    for (const [line, message] of Object.entries(mistakes))
      expect(say(alpha, line)).toContain(message);
    expect(say(start('BETA', 'STUDENT'), 'ENQ/SYSTEM X EX')).toContain('%SYSTEM-F-NOSYSLCK');
    expect(say(alpha, 'ENQ Z EX/FLAGS=SYNCSTS')).toBe('Lock 3 on Z granted in EX (SS$_SYNCH)');
    expect(say(alpha, 'HELP ENQ')).toContain('/PARENT');
  });
});
