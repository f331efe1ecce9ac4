// What each step means, on a virtual cluster.
import type { Login } from './cluster-driver';
import { parseScenario } from './parse-scenario';
import { playScenario } from './player';
import { VirtualDriver } from './virtual-driver';

const play = (...steps: string[]) => playOn(new VirtualDriver(), steps);

async function playOn(driver: VirtualDriver, steps: string[]) {
  const transcript: string[] = [];
  const scenario = parseScenario('s', Buffer.from(['boot A', ...steps].join('\n')));
  const failure = await playScenario(scenario, driver, (line) => transcript.push(line)).catch(
    ({ message }) => message,
  );
  const startMs = (step: string) =>
    parseFloat(transcript.find((line) => line.endsWith(`> ${step}`))!) * 1000;
  return { failure, transcript, startMs, endMs: driver.nowMs };
}

const say = (text: string, terminal = 'A') => `${terminal}> WRITE SYS$OUTPUT "${text}"`;

describe('expect', () => {
  it('matches each occurrence once, and gives up after a minute', async () => {
    const { failure, startMs, endMs } = await play(
      say('x1 x2'),
      'expect A x',
      'expect A x',
      'expect A x2',
    );
    expect(failure).toBe('s:5: wanted "x2" on A within 60 s, but it never came');
    expect(endMs - startMs('expect A x2')).toBeCloseTo(60_000, -1);
  });

  it('counts prompts but not echo, on its own terminal only', async () => {
    const { failure } = await play(
      'expect A.2 $',
      'A> ! typed',
      'absent A typed',
      say('two', 'A.2'),
      'absent A two',
      'expect A.2 two',
    );
    expect(failure).toBeUndefined();
  });

  it('finds what a terminal showed before its node died', async () => {
    expect((await play(say('last'), 'kill A', 'expect A last')).failure).toBeUndefined();
  });
});

describe('absent', () => {
  it('looks back only to the last match, and takes no time', async () => {
    const { failure, startMs, endMs } = await play(
      say('one two three'),
      'expect A two',
      'absent A one',
      'absent A three',
    );
    expect(failure).toBe('s:5: wanted no "three" on A, but it has appeared');
    expect(Math.abs(endMs - startMs('absent A one'))).toBeLessThan(1);
  });
});

describe('typing', () => {
  it('moves on after two seconds, and what is typed early waits its turn', async () => {
    const { failure, startMs } = await play(
      'expect A $',
      'A> WAIT 00:00:10',
      say('early'),
      'absent A early',
      'expect A early',
    );
    expect(failure).toBeUndefined();
    expect(startMs(say('early')) - startMs('A> WAIT 00:00:10')).toBeCloseTo(2000, -1);
  });

  it('sends a control key alone', async () => {
    const { failure, endMs } = await play(
      'A> WAIT 01:00:00',
      'A> ^Y',
      say('free'),
      'expect A free',
    );
    expect(failure).toBeUndefined();
    expect(endMs).toBeLessThan(20_000);
  });

  it('logs in again after a logout or a reboot', async () => {
    const steps = [
      'A> LOGOUT',
      say('one'),
      'expect A one',
      'shutdown A',
      'boot A',
      say('two'),
      'expect A two',
    ];
    expect((await play(...steps)).failure).toBeUndefined();
  });

  it('waits for a paused node, and fails on a dead one', async () => {
    const steps = [
      'expect A $',
      'pause A',
      say('late'),
      'absent A late',
      'resume A',
      'expect A late',
      'kill A',
      'A> HELP',
    ];
    expect((await play(...steps)).failure).toBe('s:9: wanted to type, but A is down');
  });
});

it('fails a boot that never gets a quorum', async () => {
  const { failure } = await play('kill A', 'sysgen A QUORUM 2', 'boot A');
  expect(failure).toBe('s:4: wanted A to accept logins within 60 s');
});

describe('when the news of a crash comes late', () => {
  /** Its first login meets a node that is rebooting. */
  class LateDriver extends VirtualDriver {
    private hasCrashed = false;

    constructor(private readonly casualty: 'login' | 'keys') {
      super();
    }

    override async logIn(node: string, login: Login) {
      if (this.hasCrashed) return super.logIn(node, login);
      this.hasCrashed = true;
      this.cluster.kill(node);
      this.cluster.powerOn(node);
      if (this.casualty === 'login') return undefined;
      const type = ({ length }: Uint8Array) => (login.onEnd(), length);
      return { wantsInput: true, hasMissedKeys: true, type };
    }
  }

  it.each(['login', 'keys'] as const)('tries the %s again, once', async (casualty) => {
    const steps = [say('hello'), 'expect A hello', 'wait 5', 'absent A hello'];
    expect((await playOn(new LateDriver(casualty), steps)).failure).toBeUndefined();
  });
});
