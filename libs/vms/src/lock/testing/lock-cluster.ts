// A virtual cluster for the lock manager's tests, with a transcript of its lock messages.
import { VirtualCluster, type VirtualClusterOptions, VirtualProcess } from '@vaxcluster/sim';
import {
  decodeLockMessage,
  decodePacket,
  describeLockMessage,
  type DrivenProcessOptions,
  type Executive,
  lockFacility,
  type LockMessage,
  type LockSnapshot,
  readLockCounts,
  type ResourceSnapshot,
  RESOURCE_WAIT_NAMES,
  snapshotLocks,
  STATE,
} from '@vaxcluster/vms';
import { hashOf } from '../database/resources';
import { MODE_NAMES } from '../modes';

const SETTLE_MS = 5;

export class LockCluster extends VirtualCluster {
  readonly messages: { from: string; to: string; message: LockMessage }[] = [];

  constructor(
    readonly names: string[],
    { weights = {}, ...options }: VirtualClusterOptions & { weights?: Record<string, number> } = {},
  ) {
    // A minimum boot takes no system locks, so every lock and message is the test's own.
    const parameters = { STARTUP_P1: 'MIN', ...options.parameters };
    super({ hasCi: names.length > 1, ...options, parameters });
    for (const [node, LOCKDIRWT] of Object.entries(weights)) this.sysgen(node, { LOCKDIRWT });
    this.tap(({ source, destination, bytes }) => {
      const packet = decodePacket(bytes);
      for (const carried of packet && !packet.isResend ? packet.messages : []) {
        const message = carried.facility === 'lock' && decodeLockMessage(carried.bytes);
        const [from, to] = [source, destination].map((port) => this.roster.names[port]);
        if (message) this.messages.push({ from, to, message });
      }
    });
    this.boot(...names);
    this.awaitMembers(...names);
    this.run(2000);
    this.said();
  }

  exec(node: string): Executive {
    return this.node(node).executive!;
  }

  database(node: string) {
    return this.exec(node).stateOf(lockFacility);
  }

  counts(node: string) {
    return readLockCounts(this.exec(node));
  }

  process(node: string, options?: DrivenProcessOptions): VirtualProcess {
    return new VirtualProcess(this, node, options);
  }

  settle(): void {
    this.run(SETTLE_MS);
  }

  /** Runs until exactly these nodes are the members, and have finished rebuilding. */
  awaitMembers(...nodes: string[]): void {
    const isReady = (node: string): boolean => {
      const db = this.node(node).executive?.stateOf(lockFacility);
      const members = db?.link.members().map(({ name }) => name);
      return String(members?.sort()) === String([...nodes].sort()) && !db?.isInTransition;
    };
    if (!this.runUntil(() => nodes.every(isReady))) throw new Error(`no cluster of ${nodes}`);
    this.settle();
  }

  /** The messages since the last call, as sentences without lock IDs. */
  said(): string[] {
    this.settle();
    return this.messages.splice(0).map(({ from, to, message }) => {
      const sentence = describeLockMessage(message, (csid) => this.nameOf(csid));
      return `${from} > ${to}: ${sentence.replace(/lock [0-9A-F]{8}/, 'it')}`;
    });
  }

  nameOf(csid: number | undefined): string | undefined {
    const up = this.machines.filter((machine) => machine.node?.executive);
    return up.find(({ name }) => this.database(name).link.localCsid === csid)?.name;
  }

  directoryOf(name: string, asker = this.names[0]): string | undefined {
    const db = this.database(asker);
    return this.nameOf(db.csidOf(db.directory.nodeFor(hashOf({ name, group: 1, accessMode: 3 }))));
  }

  /** A user-mode name in group 1 that has this directory node. */
  nameAt(directory: string, stem = 'R'): string {
    for (let number = 1; ; number++) {
      if (this.directoryOf(stem + number, directory) === directory) return stem + number;
    }
  }

  resource(node: string, name: string): ResourceSnapshot | undefined {
    return snapshotLocks(this.exec(node)).resources.find((resource) => resource.name === name);
  }

  masterOf(name: string): string | undefined {
    const up = this.machines.filter((machine) => machine.node?.executive);
    return up.find((machine) => this.resource(machine.name, name)?.isMaster)?.name;
  }

  /** The master's three queues, as in `PR NL | PR>EX | CW`. */
  queues(name: string): string {
    this.settle();
    const master = this.masterOf(name);
    if (!master) return 'no such resource';
    const { granted, converting, waiting } = this.resource(master, name)!;
    const modes = ({ grantedMode, requestedMode }: LockSnapshot): string =>
      [grantedMode, requestedMode].flatMap((mode) => MODE_NAMES[mode ?? -1] ?? []).join('>');
    return [granted, converting, waiting]
      .map((queue) => queue.map(modes).join(' ') || '-')
      .join(' | ');
  }
}

/** RWSCS, RWCLU, or undefined if the process is in no resource wait. */
export function resourceWaitOf({ driven: { pcb } }: VirtualProcess): string | undefined {
  return pcb?.state === STATE.MWAIT ? RESOURCE_WAIT_NAMES[pcb.waitMask - 1] : undefined;
}
