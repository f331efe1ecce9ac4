// Lock speed on real processes, each time beside a peer on the same Redis.
import { NODES } from '../real-cluster';
import { withRig } from '../rig';
import { compare, inTurns, median, printRow, type Suite, sum, type Target } from '../suite';
import { converter, PAIRS, ROUND_MS } from './programs';
import { REQUESTERS, runRequesters } from './requesters';

const ROUNDS = 5;
const LOCAL_RATIO = 10;
const REMOTE_RATIO = 1.5;
const TRIPS = 2000;
const TRIP_ROUNDS = 7;
const LEAST_SHARE_PERCENT = 90;

const perSecond = (counts: readonly number[]): number => (1000 * sum(counts)) / ROUND_MS;

export const localSuite: Suite = {
  name: 'local',
  description: '$ENQW and $DEQ of a resource that is made and mastered on the spot, beside Redlock',
  run: () =>
    withRig(1, async ({ cluster, startPeer }): Promise<Target[]> => {
      await cluster.install(PAIRS);
      const redlock = await startPeer('redlock');
      const ratio = await compare(
        { unit: 'pairs a second', peer: 'Redlock', rounds: ROUNDS },
        async () => perSecond((await cluster.run(NODES[0], PAIRS, 'LEDGER')).map(Number)),
        async () => perSecond(await redlock(['LEDGER'])),
      );
      return [{ claim: `${LOCAL_RATIO} times Redlock's rate`, isMet: ratio >= LOCAL_RATIO }];
    }),
};

export const remoteSuite: Suite = {
  name: 'remote',
  description: 'a conversion at a remote master, beside a bare round trip through a relay',
  run: () =>
    withRig(NODES.length, async ({ cluster, startPeer }): Promise<Target[]> => {
      const program = converter(TRIPS);
      await cluster.install(program);
      await cluster.hold(NODES[1], 'FAR', 'NL');
      await Promise.all([startPeer('relay'), startPeer('echo')]);
      const caller = await startPeer('caller');
      const ratio = await compare(
        { unit: 'median us', peer: 'bare', rounds: TRIP_ROUNDS },
        async () => median((await cluster.run(NODES[0], program)).map(Number)),
        async () => median(await caller(TRIPS)),
      );
      return [{ claim: `within ${REMOTE_RATIO} times a bare trip`, isMet: ratio <= REMOTE_RATIO }];
    }),
};

export const throughputSuite: Suite = {
  name: 'throughput',
  description: `${REQUESTERS.length} requesters at remote masters, beside as many Redlock clients`,
  run: () =>
    withRig(NODES.length, async ({ cluster, startPeer }): Promise<Target[]> => {
      await cluster.install(PAIRS);
      const peers = await Promise.all(NODES.map(() => startPeer('redlock')));
      const resources = NODES.map((name) =>
        REQUESTERS.filter(({ node }) => node === name).map(({ resource }) => resource),
      );
      const ratio = await compare(
        { unit: 'pairs a second', peer: 'Redlock', rounds: ROUNDS },
        async () => perSecond(await runRequesters(cluster, REQUESTERS)),
        async () =>
          perSecond((await Promise.all(peers.map((peer, at) => peer(resources[at])))).flat()),
      );
      return [{ claim: "at least Redlock's throughput", isMet: ratio >= 1 }];
    }),
};

/** Prints each one's count as a percentage of an equal share, and gives the least. */
function printShares(name: string, counts: readonly number[]): number {
  const percents = counts.map((count) => (100 * counts.length * count) / sum(counts));
  printRow(name, ...percents.map((percent) => percent.toFixed(1)), perSecond(counts).toFixed(0));
  return Math.min(...percents);
}

export const fairnessSuite: Suite = {
  name: 'fairness',
  description: 'three nodes contending for one lock that the first masters, beside Redlock',
  run: () =>
    withRig(NODES.length, async ({ cluster, startPeer }): Promise<Target[]> => {
      await cluster.install(PAIRS);
      const peers = await Promise.all(NODES.map(() => startPeer('redlock')));
      const rivals = NODES.map((node) => ({ node, master: NODES[0], resource: 'LEDGER' }));
      const theirs = (): Promise<number[][]> => Promise.all(peers.map((peer) => peer(['LEDGER'])));
      printRow('% of a third', ...NODES, 'pairs/s');
      const [leastPercents] = await inTurns(ROUNDS, [
        async () => printShares('ours', await runRequesters(cluster, rivals)),
        async () => printShares('Redlock', (await theirs()).flat()),
      ]);
      console.log();
      return [
        {
          claim: `no node under ${LEAST_SHARE_PERCENT}% of an equal share in any round`,
          isMet: Math.min(...leastPercents) >= LEAST_SHARE_PERCENT,
        },
      ];
    }),
};
