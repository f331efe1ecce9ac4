// How long locks wait for a dead master: from its SIGKILL until the last of them has been granted.
import { LOCK_MODE, NUMERIC_PARAMETERS } from '@vaxcluster/vms';
import { NODES, type RealCluster } from '../real-cluster';
import { withRig } from '../rig';
import { inTurns, printRow, type Suite, type Target } from '../suite';
import { hoarder } from './programs';

const LOCKS = 10_000;
const ROUNDS = 3;
const ALLOWANCE_S = 0.5;
/** A node's clock is up to a tick behind the host's. */
const TICK_MS = 10;
const [MASTER, SURVIVOR] = NODES;
const [, RECNXINTERVAL] = NUMERIC_PARAMETERS.RECNXINTERVAL;

const HOLDER = hoarder('HOLDER', { LOCKS, MODE: LOCK_MODE.EX, STAYS: 1 });
const WAITER = hoarder('WAITER', { LOCKS, MODE: LOCK_MODE.PR, STAYS: 0 });

async function secondsToRegrant(cluster: RealCluster): Promise<number> {
  await Promise.all([HOLDER, WAITER].map((program) => cluster.install(program)));
  await cluster.start(MASTER, HOLDER, { master: MASTER, resource: 'HELD' });
  const { output } = await cluster.start(SURVIVOR, WAITER, { master: SURVIVOR, resource: 'ASKED' });
  const killedMs = Date.now();
  await cluster.api.fault(`kill ${MASTER}`);
  const [time] = await output;
  return (Date.parse(`${time} UTC`) + TICK_MS - killedMs) / 1000;
}

async function measure(): Promise<Target[]> {
  const [times] = await inTurns(ROUNDS, [
    () => withRig(NODES.length, ({ cluster }) => secondsToRegrant(cluster)),
  ]);
  printRow('seconds', ...times.map((seconds) => seconds.toFixed(2)));
  console.log();
  return [
    {
      claim: `every round within RECNXINTERVAL (${RECNXINTERVAL} s) + ${ALLOWANCE_S} s`,
      isMet: Math.max(...times) <= RECNXINTERVAL + ALLOWANCE_S,
    },
  ];
}

export const failoverSuite: Suite = {
  name: 'failover',
  description: `SIGKILL of a master that holds ${LOCKS} locks, until another node has them all`,
  run: measure,
};
