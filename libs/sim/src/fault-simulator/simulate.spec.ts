import { bytesOf } from '@vaxcluster/vms';
import { parseScenario, playScenario, seedOf, VirtualDriver } from '../scenario';
import { addTotals, simulate, type Totals } from '.';

const QUICK_SEEDS = 30;

async function play(text: string) {
  const scenario = parseScenario('test.scenario', bytesOf(text));
  const driver = new VirtualDriver({ seed: seedOf(scenario) });
  await playScenario(scenario, driver, () => undefined);
  return driver.cluster;
}

it('runs a quick batch clean, and exercises what it should', () => {
  const totals: Totals = {};
  for (let seed = 1; seed <= QUICK_SEEDS; seed++) {
    const simulation = simulate(seed);
    expect({ seed, failure: simulation.failure }).toEqual({ seed });
    addTotals(totals, simulation.totals);
  }
  const faults = [
    'kill',
    'pause',
    'resume',
    'poweron',
    'shutdown',
    'partition',
    'cut',
    'path',
    'drop',
    'delay',
    'jitter',
    'heal',
  ];
  expect(Object.keys(totals)).toEqual(
    expect.arrayContaining([
      ...faults.map((fault) => `fault: ${fault}`),
      ...['a call', 'a transition', 'a rebuild'].map((target) => `faults aimed at ${target}`),
      ...['DEADLOCK', 'CANCEL', 'ABORT', 'NOTQUEUED'].map((status) => `requests ending ${status}`),
      ...['new sublocks', 'blocking ASTs', 'written values read', 'invalid values read'],
      ...['transitions completed', 'losses of quorum', 'reconnections', 'CLUEXITs'],
    ]),
  );
});

it('writes a scenario that repeats the run packet for packet', async () => {
  const { scenario, totals } = simulate(7);
  const [a, b] = (await play(scenario)).couplers;
  expect(a.counts.carried + b.counts.carried).toBe(totals['packets carried']);
});

it('checks a scenario that is written by hand, and settles what it leaves broken', async () => {
  const cluster = await play(
    'boot A B C\nworkload\nwait 1\nkill A\npause B\ndrop 20\nwait 1\nsettle',
  );
  expect(cluster.node('A').clusterStatus()?.members).toHaveLength(3);
});

it.each([
  ['boot A\nseed 1', ':2: seed must be the first step'],
  ['seed 1.5', ':1: a seed must be a whole number from 0 to 4294967295, not "1.5"'],
  ['poweron', ':1: expected: poweron NODE...'],
  ['workload\nboot A', ':1: a workload needs a boot before it'],
  ['boot A\nworkload 5', ':2: expected: workload'],
  ['boot A\nworkload\nworkload', ':3: a workload is running already'],
  ['boot A\nsettle', ':2: there is no workload to settle'],
])('refuses %j before anything boots', (text, message) => {
  expect(() => parseScenario('test.scenario', bytesOf(text))).toThrow(message);
});
