import { bytesOf } from '../../defs';
import { logError } from '../../exec';
import { MacroNode } from '../../testing/macro-node';
import { Site } from '../testing/site';

const node = new MacroNode();
const report = (qualifiers: string) => node.command(`ANALYZE/ERROR_LOG${qualifiers}`).slice(1);

const inKernel = (code: string) => `
      $CMKRNL_S INNER
      RET
      .ENTRY INNER,^M<R2>
${code}
      MOVL #1,R0
      RET`;

test('ERRFMT and OPCOM wait at their priorities', () => {
  const basePriority = (name: string) => 31 - node.process(name)!.basePriority;
  node.cluster.run(100);
  expect([node.stateOf('ERRFMT'), basePriority('ERRFMT')]).toEqual(['HIB', 7]);
  expect([node.stateOf('OPCOM'), basePriority('OPCOM')]).toEqual(['LEF', 6]);
  expect(node.command('SHOW ERROR')).toEqual(['%SHOW-S-NOERRORS, no device errors found']);
});

test('$SNDERR needs BUGCHK, and its message is in the file within a second or two', () => {
  const program = '$SNDERR_S TEXT\nRET\nTEXT: .ASCID /Smoke seen/';
  node.install('SEND', program, 'STUDENT');
  expect(node.logIn('STUDENT').command('RUN SEND')).toMatch('NOPRIV');
  node.run(program);
  node.cluster.run(1100);
  expect(node.command('SEARCH SYS$ERRORLOG:ERRLOG.SYS Smoke')).toHaveLength(1);
  expect(report('/INCLUDE=CONTROL').join('\n')).toMatch(
    /SYSTEM START-UP[^]*\$SNDERR MESSAGE.*\n +Smoke seen\n +PROCESS NAME +SYSTEM/,
  );
});

test('kernel-mode code logs an entry of its own, past one that is never released', () => {
  node.run(
    inKernel(`
      $EMBDEF
      MOVL #20,R1
      JSB G^ERL$ALLOCEMB
      MOVL #20,R1
      JSB G^ERL$ALLOCEMB
      MOVW #200,EMB$W_HD_ENTRY(R2)
      MOVL #^XFEEDFACE,EMB$K_HD_LENGTH(R2)
      JSB G^ERL$RELEASEMB`),
  );
  expect(report('/INCLUDE=UNKNOWN').join('\n')).toMatch(/TYPE 200.*\n +LONGWORD 1\. +FEEDFACE$/);
});

test('a device error is counted, and a flood is counted as lost', () => {
  const { exec } = node;
  for (let count = 0; count < 200; count++)
    logError(exec, { kind: 'device timeout', device: exec.devices.find('LPA0') });
  expect(node.command('SHOW ERROR')[1]).toMatch(/^LPA0: +200$/);
  const kept = report('/BRIEF/INCLUDE=LPA0').length;
  expect(report('/BRIEF/EXCLUDE=TIMEOUTS').at(-1)).toMatch(`${200 - kept} entries were lost`);
});

test('a time stamp replaces the one before it', () => {
  node.cluster.run(1_202_000);
  expect(report('/BRIEF/SINCE=9:05')).toEqual([expect.stringMatching(/09:20:0.*TIME STAMP/)]);
});

test('a bugcheck is logged: a fatal one once, from the dump', () => {
  node.run(inKernel('BUG_CHECK NOTPCB'));
  node.install('CRASH', inKernel('BUG_CHECK QUEUEMPTY,FATAL'));
  node.command('RUN CRASH');
  const reboot = () => node.cluster.runUntil(() => node.cluster.node('ALPHA').acceptsLogins);
  reboot();
  node.cluster.run(1500);
  node.cluster.kill('ALPHA');
  node.cluster.boot('ALPHA');
  expect(
    node.logIn().command('ANALYZE/ERROR/BRIEF/INCLUDE=BUGCHECKS').trim().split('\n').slice(2),
  ).toEqual([
    expect.stringMatching('NON-FATAL BUGCHECK NOTPCB'),
    expect.stringMatching(/ FATAL BUGCHECK +QUEUEMPTY/),
  ]);
});

test('a file of format 1 is read, and a later one refused', () => {
  const other = new MacroNode();
  const analyze = (text: string) => {
    other.cluster.disk.makeDirectory(['SYSTEM']);
    other.cluster.disk.write(['SYSTEM', 'OLD.SYS'], bytesOf(text));
    return other.command('ANALYZE/ERROR/BRIEF OLD').at(-1);
  };
  expect(
    analyze(
      'ERRLOG format 1\n{"type":1,"time":"40483908082600000","device":"LPA0","text":"jam"}\n',
    ),
  ).toBe('    1.  2-MAR-1987 09:00:08.26  DEVICE ERROR       LPA0: jam');
  expect(analyze('ERRLOG format 2\n')).toMatch('the file has format 2');
});

test('the loss of a CI path is a port error', () => {
  const site = new Site('ALPHA', 'BETA');
  const manager = site.terminal('ALPHA');
  site.cluster.fault({ kind: 'path', path: 1, isUp: false });
  site.cluster.run(3000);
  expect(manager.command('SHOW ERROR')).toMatch(/PAA0: +[1-9]/);
  expect(manager.command('ANALYZE/ERROR/INCLUDE=PAA0')).toMatch(
    'Path #1. Has gone from GOOD to BAD',
  );
});
