import { textOf } from '../../defs';
import { Trio } from '../../files/testing/trio';
import { Statistics } from './statistics';

const SPIN = '10$:\tBRB\t10$';

/** Takes and releases a lock ten times a second. */
const LOCKER = String.raw`
	BRW	START
	$LCKDEF
NAME:	.ASCID	/WHEEL/
LKSB:	.QUAD	0
TENTH:	.LONG	-1000000,-1
START:
	$SCHDWK_S DAYTIM=TENTH,REPTIM=TENTH
10$:	$ENQW_S	LKMODE=#LCK$K_CRMODE,LKSB=LKSB,RESNAM=NAME
	$DEQ_S	LKID=LKSB+4
	$HIBER_S
	BRB	10$`;

const ONCE = '/INTERVAL=2/ENDING="+0:0:2"';

/** The first number after a label, in its last row. */
function figure(screen: string, label: string): number {
  const line = screen.split('\n').findLast((candidate) => candidate.includes(label)) ?? '';
  return parseFloat(line.slice(line.indexOf(label) + label.length));
}

describe('MONITOR', () => {
  let trio: Trio;
  const monitor = (rest: string): string => trio.command('ALPHA', `MONITOR ${rest}`);
  const press = (key: string): void => {
    trio.terminals.ALPHA.line.type(Uint8Array.of(key.charCodeAt(0) - 64));
    trio.awaitPrompts('ALPHA');
  };

  beforeAll(() => {
    trio = new Trio();
    trio.install('SPIN', SPIN);
    trio.install('LOCKER', LOCKER);
  });

  it('shows an idle node as idle, and counts its processes by state', () => {
    const screen = monitor(`MODES,STATES${ONCE}`);
    expect(figure(screen, 'Idle Time')).toBeGreaterThanOrEqual(97);
    expect(figure(screen, 'Current Process')).toBe(1);
    const hibernating = trio.command('ALPHA', 'SHOW SYSTEM').match(/ HIB /g)!.length;
    expect(figure(screen, ' Hibernate  ')).toBe(hibernating);
  });

  it('finds the process that is using the processor, and its mode', () => {
    trio.command('ALPHA', 'RUN/PROCESS_NAME=HOG SPIN');
    const screen = monitor('PROCESSES/TOPCPU,MODES,SYSTEM/INTERVAL=1/ENDING="+0:0:1"');
    trio.command('ALPHA', 'STOP HOG');
    expect(figure(screen.split('SYSTEM STATISTICS')[0], 'HOG')).toBeGreaterThanOrEqual(90);
    expect(figure(screen, 'User Mode')).toBeGreaterThanOrEqual(90);
    expect(screen).toMatch(/CPU Busy \((9\d|100)\)[^]*Cur Top: HOG \(\d+\)/);
  });

  it('counts lock requests, and the messages that they cost, in the right direction', () => {
    for (const line of ['LOCKLAB', 'ENQ WHEEL NL']) trio.command('ALPHA', line);
    trio.command('BETA', 'RUN/PROCESS_NAME=LOCKER LOCKER');
    trio.cluster.run(500);
    const screen = trio.command('BETA', `MONITOR LOCK,DLOCK,SCS${ONCE}`);
    trio.command('BETA', 'STOP LOCKER');
    trio.command('ALPHA', 'EXIT');
    const rate = figure(screen.split('DISTRIBUTED')[0], 'New ENQ Rate');
    expect(Math.abs(rate - 10)).toBeLessThan(1);
    const directions = /New ENQ Rate +\(Local\) +(\S+).*\n.*ming\) +(\S+).*\n.*going\) +(\S+)/;
    expect(directions.exec(screen)!.slice(1).map(Number)).toEqual([0, 0, rate]);
    expect(figure(screen, '    ALPHA')).toBeGreaterThanOrEqual(2 * rate - 1);
  });

  it('has every class, within 80 columns, and agrees with SHOW MEMORY', () => {
    const screen = monitor(`ALL_CLASSES${ONCE}`);
    expect(screen.match(/VAX\/VMS Monitor Utility/g)).toHaveLength(12);
    expect(
      screen.split('\n').filter((line) => line.length > 80 || /NaN|undefined/.test(line)),
    ).toEqual([]);
    const [, free, used] = /\(LRP\) List +\d+ +(\d+) +(\d+)/.exec(
      trio.command('ALPHA', 'SHOW MEMORY'),
    )!;
    expect(figure(screen, 'LRPs Available') + figure(screen, 'LRPs In Use')).toBe(+free + +used);
  });

  it('writes displays and a summary to files', () => {
    expect(monitor('IO,PAGE/MAXIMUM/INTERVAL=1/ENDING="+0:0:3"/DISPLAY=SEEN.LOG/SUMMARY')).toBe('');
    expect(trio.load('SEEN.LOG').match(/I\/O SYSTEM STATISTICS/g)).toHaveLength(3);
    expect(trio.load('MONITOR.SUM')).toMatch(
      /\| MAX \|.*From: .*\n.*SUMMARY +To: [^]*CUR +AVE +MIN +MAX/,
    );
  });

  it('goes to its prompt at Ctrl/C, and to DCL at Ctrl/Z or Ctrl/Y', () => {
    const { ALPHA: terminal } = trio.terminals;
    for (const [key, prompt] of [
      ['Z', '$ '],
      ['Y', '$ '],
      ['C', 'MONITOR> '],
    ]) {
      trio.start('ALPHA', 'MONITOR POOL');
      trio.cluster.run(4000);
      press(key);
      expect(terminal.text.split('\n').at(-1)).toBe(prompt);
    }
    trio.command('ALPHA', `SET DEFAULT LOCK${ONCE}`);
    expect(trio.command('ALPHA', 'SHOW DEFAULT')).toBe(
      '/INTERVAL = 2\n/ENDING = +0:0:2\nClasses: LOCK\n',
    );
    expect(trio.command('ALPHA', 'MONITOR')).toContain('LOCK MANAGEMENT STATISTICS');
    trio.command('ALPHA', 'EXIT');
  });

  it('draws over one screen on a video terminal, and shows one interval where nobody can type', () => {
    const shown = ['', ''];
    const [video, script] = [undefined, ['MONITOR LOCK']].map((commands, index) =>
      trio.cluster.openTerminal('GAMMA', {
        username: 'STUDENT',
        commands,
        onOutput: (bytes) => (shown[index] += textOf(bytes)),
      }),
    );
    script!.endInput();
    video!.type(new TextEncoder().encode('MONITOR LOCK,PAGE\r'));
    trio.cluster.run(10_000);
    const titles = shown[0].split('\x1b[H').map((page) => /(\w+) MANAGEMENT/.exec(page)?.[1]);
    expect(titles).toEqual([undefined, 'PAGE', 'LOCK', 'PAGE']);
    expect(shown[1].match(/LOCK MANAGEMENT/g)).toHaveLength(1);
    expect(shown[1]).not.toContain('\x1b');
  });

  it('refuses what makes no sense', () => {
    trio.expectDialogue(`
      ALPHA$ MONITOR S
      %MONITOR-E-INVCLSNM, class-name "S" is invalid or not uniquely identified
      ALPHA$ MONITOR LOCK/TOPCPU
      %MONITOR-E-QUALINV, /TOPCPU qualifier not valid for LOCK class
      ALPHA$ MONITOR LOCK/ALL/AVERAGE
      %MONITOR-E-SQUALERR, more than one statistic qualifier specified for LOCK class
      ALPHA$ MONITOR LOCK/ENDING=YESTERDAY
      %MONITOR-E-BEGNLEND, beginning time not earlier than ending time
      ALPHA$ MONITOR LOCK/NODISPLAY
      %MONITOR-E-NOOUTPUT, no output selected ... specify /DISPLAY or /SUMMARY
      ALPHA$ MONITOR LOCK/RECORD
      %SYSTEM-E-UNSUPPORTED, MONITOR/RECORD is not available on this system
    `);
  });
});

it('weighs an average by time, and follows a counter that wraps', () => {
  const values = [0xfffffff0, 0x4, 0x4 + 120];
  const statistics = new Statistics(() => [[{ label: 'X', kind: 'rate', value: values.shift()! }]]);
  statistics.endInterval(1);
  statistics.endInterval(3);
  expect(statistics.groups).toEqual([
    [{ label: 'X', kind: 'rate', CURRENT: 40, AVERAGE: 35, MINIMUM: 20, MAXIMUM: 40 }],
  ]);
});
