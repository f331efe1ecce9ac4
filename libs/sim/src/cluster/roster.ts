// Which node has which CI port, and the SYSGEN parameters it will boot with. The nodes enrolled
// first fix the cluster's quorum; one enrolled later simply joins.
import { PORT_COUNT } from '@vaxcluster/ci';
import {
  majorityOf,
  ParameterError,
  type ParameterSettings,
  resolveParameters,
} from '@vaxcluster/vms';

export type ParameterOverrides = Partial<ParameterSettings>;

/** In place of a node's name: every node, enrolled or not. */
export const EVERY_NODE = '*';
export const FIRST_SYSTEM_ID = 1025;

/** The Greek alphabet as far as sixteen nodes need it, cut to the six letters of a node's name. */
const DEFAULT_NAMES = [
  ...['ALPHA', 'BETA', 'GAMMA', 'DELTA', 'EPSILO', 'ZETA', 'ETA', 'THETA'],
  ...['IOTA', 'KAPPA', 'LAMBDA', 'MU', 'NU', 'XI', 'OMICRO', 'PI'],
];

export function firstNodeNames(count: number): string[] {
  if (Number.isInteger(count) && count >= 1 && count <= PORT_COUNT)
    return DEFAULT_NAMES.slice(0, count);
  throw new ParameterError(`a cluster has 1 to ${PORT_COUNT} nodes, not ${count}`);
}

export class Roster {
  private readonly enrolled: string[] = [];
  private readonly overrides = new Map<string, ParameterOverrides>();
  private quorum = 1;

  constructor(private common: ParameterOverrides = {}) {}

  /** In order of port. */
  get names(): readonly string[] {
    return this.enrolled;
  }

  /** Gives a port to each name that has none. Throws a `ParameterError` if it cannot. */
  enrol(names: readonly string[]): void {
    const newcomers = [...new Set(names)].filter((name) => !this.enrolled.includes(name));
    for (const SCSNODE of newcomers) resolveParameters({ SCSNODE });
    if (this.enrolled.length + newcomers.length > PORT_COUNT) {
      throw new ParameterError(`a cluster has at most ${PORT_COUNT} nodes`);
    }
    if (this.enrolled.length === 0) this.quorum = majorityOf(newcomers.length);
    this.enrolled.push(...newcomers);
  }

  portOf(name: string): number {
    const port = this.enrolled.indexOf(name);
    if (port < 0) throw new ParameterError(noSuchNode(name, this.enrolled));
    return port;
  }

  /** Sets parameters for later boots. The latest setting wins. */
  set(target: string, overrides: ParameterOverrides): void {
    resolveParameters({ SCSNODE: 'ANY', ...overrides });
    if (target === EVERY_NODE) this.common = { ...this.common, ...overrides };
    for (const name of target === EVERY_NODE ? this.overrides.keys() : [target]) {
      this.overrides.set(name, { ...this.overrides.get(name), ...overrides });
    }
  }

  parametersOf(name: string): ParameterSettings {
    return {
      SCSNODE: name,
      SCSSYSTEMID: FIRST_SYSTEM_ID + this.portOf(name),
      QUORUM: this.quorum,
      ...this.common,
      ...this.overrides.get(name),
    };
  }
}

export function noSuchNode(name: string, known: readonly string[]): string {
  const hint = known.length > 0 ? `; the nodes are ${known.join(', ')}` : '';
  return `there is no node ${name}${hint}`;
}
