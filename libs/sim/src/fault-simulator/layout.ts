// The cluster of one run: how many nodes, and their SYSGEN parameters. Most are small, which is where
// the hard cases are found fastest.
import { majorityOf } from '@vaxcluster/vms';
import type { Random } from '../random';
import { happens, weighted } from './chance';

// prettier-ignore
const NODE_NAMES = [
  'ALPHA', 'BETA', 'GAMMA', 'DELTA', 'EPSILN', 'ZETA', 'ETA', 'THETA',
  'IOTA', 'KAPPA', 'LAMBDA', 'MU', 'NU', 'XI', 'OMICRN', 'PI',
];

/** A small machine boots quickly, and small tables make chains long and reuse early. */
// prettier-ignore
const SMALL_MACHINE = {
  PHYSICALPAGES: 4096, FREELIM: 64, MAXPROCESSCNT: 16, VIRTUALPAGECNT: 2048, NPAGEVIR: 524_288,
  SRPCOUNTV: 1024, IRPCOUNTV: 512, LRPCOUNTV: 64, LOCKIDTBL: 40, LOCKIDTBL_MAX: 1024, RESHASHTBL: 8,
  SRPCOUNT: 0, IRPCOUNT: 0, LRPCOUNT: 0, PAGEDYN: 65_536, PAGEFILE: 4096, SWAPFILE: 4096,
  DUMPBUG: 0, STARTUP_P1: 'MIN',
};

export interface Layout {
  readonly nodes: readonly string[];
  readonly reconnectionMs: number;
  /** `sysgen` steps. */
  readonly settings: readonly string[];
}

export function drawLayout(random: Random): Layout {
  const nodeCount = weighted(random, [
    [18, 2],
    [52, 3],
    [17, 4],
    [10, 5],
    [2.4, random.between(6, 9)],
    [0.6, random.between(10, 16)],
  ]);
  const nodes = NODE_NAMES.slice(0, nodeCount);
  const hasEqualVotes = happens(random, 0.6);
  const votes = nodes.map(() => (hasEqualVotes ? 1 : random.between(0, 3)));
  votes[random.between(0, nodeCount - 1)] ||= 1;
  const diskVotes = happens(random, nodeCount === 2 ? 0.5 : 0.1)
    ? random.between(1, nodeCount - 1)
    : 0;
  const hasEqualWeights = happens(random, 0.6);
  const common = {
    ...SMALL_MACHINE,
    QUORUM: majorityOf(votes.reduce((sum, some) => sum + some, diskVotes)),
    RECNXINTERVAL: happens(random, 0.05) ? 3 : 1,
    DEADLOCK_WAIT: happens(random, 0.05) ? 2 : 1,
    ...(diskVotes > 0 && { DISK_QUORUM: 'DUA0', QDSKVOTES: diskVotes, QDSKINTERVAL: 1 }),
  };
  const settings = [
    ...Object.entries(common).map(([name, value]) => `* ${name} ${value}`),
    ...nodes.flatMap((node, index) => (votes[index] === 1 ? [] : `${node} VOTES ${votes[index]}`)),
    ...(hasEqualWeights ? [] : nodes.map((node) => `${node} LOCKDIRWT ${random.between(0, 3)}`)),
  ];
  return {
    nodes,
    reconnectionMs: common.RECNXINTERVAL * 1000,
    settings: settings.map((words) => `sysgen ${words}`),
  };
}
