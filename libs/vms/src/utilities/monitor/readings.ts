// What MONITOR reads from the executive's memory at the end of each interval. Counters have run since
// boot; statistics.ts turns them into rates.
import { ciPortOf } from '../../cnxman';
import { DEVICE_CLASS, type Pb, type Pcb, type Phd, STATE } from '../../defs';
import { type Executive, fao, IO_COUNTERS } from '../../exec';
import { LOCK_COUNTERS } from '../../lock';
import { NETWORK_CELLS } from '../../net';
import { stateName } from '../system/show-system';

export interface Reading {
  readonly label: string;
  /** Tells it from others with the same label. Default: the label. */
  readonly key?: string;
  /** A `share` is a counter that is shown as a percentage of the growth of all the shares. */
  readonly kind: 'rate' | 'level' | 'share';
  readonly value: number;
  /** What a rate is multiplied by. @default 1 */
  readonly scale?: number;
}

/** Groups are shown with a blank line between them. */
export type Groups = readonly (readonly Reading[])[];

const ofKind =
  (kind: Reading['kind']) =>
  (values: Readonly<Record<string, number>>): Reading[] =>
    Object.entries(values).map(([label, value]) => ({ label, kind, value }));
export const rates = ofKind('rate');
export const levels = ofKind('level');

/** The clock charges NULL's time to kernel mode, like anyone else's. */
export function readModes(exec: Executive): Groups {
  const [kernel, executive, supervisor, user, interrupt, compatibility] = [0, 1, 2, 3, 4, 5].map(
    (index) => exec.memory.readLong(exec.symbol('PMS$GL_KERNEL') + 4 * index),
  );
  const idle = exec.addressSpaces.headerOf(exec.processes.all()[0]).cpuTicks;
  return ofKind('share')({
    'Interrupt Stack': interrupt,
    'Kernel Mode': (kernel - idle) >>> 0,
    'Executive Mode': executive,
    'Supervisor Mode': supervisor,
    'User Mode': user,
    'Compatibility Mode': compatibility,
    'Idle Time': idle,
  }).map((reading) => [reading]);
}

const STATE_LABELS: Readonly<Record<keyof typeof STATE, string>> = {
  COLPG: 'Collided Page Wait',
  MWAIT: 'Mutex & Misc Resource Wait',
  CEF: 'Common Event Flag Wait',
  PFW: 'Page Fault Wait',
  LEF: 'Local Event Flag Wait',
  LEFO: 'Local Evt Flg (Outswapped)',
  HIB: 'Hibernate',
  HIBO: 'Hibernate (Outswapped)',
  SUSP: 'Suspended',
  SUSPO: 'Suspended (Outswapped)',
  FPG: 'Free Page Wait',
  COM: 'Compute',
  COMO: 'Compute (Outswapped)',
  CUR: 'Current Process',
};

/** Beneath MWAIT goes a row for each resource that is being waited for. */
export function readStates({ processes }: Executive, isPercent: boolean): Groups {
  const all = processes.all();
  const count = (label: string, test: (pcb: Pcb) => boolean): Reading[] =>
    levels({ [label]: all.filter(test).length * (isPercent ? 100 / all.length : 1) });
  const waits = new Set(all.filter(({ state }) => state === STATE.MWAIT).map(stateName));
  const rows = (Object.keys(STATE) as (keyof typeof STATE)[]).flatMap((name) => [
    ...count(STATE_LABELS[name], ({ state }) => state === STATE[name]),
    ...(name === 'MWAIT' ? [...waits].sort() : []).flatMap((wait) =>
      count(`  ${wait}`, (pcb) => stateName(pcb) === wait),
    ),
  ]);
  return [rows];
}

function pagingRates({ pagingCounters: paging }: Executive): Reading[] {
  return rates({
    'Page Fault Rate': paging.faults,
    'Page Read Rate': paging.pagesRead,
    'Page Read I/O Rate': paging.reads,
    'Page Write Rate': paging.pagesWritten,
    'Page Write I/O Rate': paging.writes,
  });
}

export const listSizes = ({ pageFrames }: Executive): Reading[] =>
  levels({
    'Free List Size': pageFrames.freeCount,
    'Modified List Size': pageFrames.modifiedCount,
  });

export function readPage(exec: Executive): Groups {
  const paging = exec.pagingCounters;
  const kinds = rates({
    'Free List Fault Rate': paging.freeListFaults,
    'Modified List Fault Rate': paging.modifiedListFaults,
    'Demand Zero Fault Rate': paging.demandZeroFaults,
    'Global Valid Fault Rate': paging.globalValidFaults,
    'System Fault Rate': paging.systemFaults,
  });
  return [pagingRates(exec), kinds, listSizes(exec)];
}

export function readIo(exec: Executive): Groups {
  const io = exec.cells(IO_COUNTERS);
  const requests = rates({
    'Direct I/O Rate': io.direct,
    'Buffered I/O Rate': io.buffered,
    'Mailbox Write Rate': io.mailboxWrites,
    'Log Name Translation Rate': io.translations,
    'File Open Rate': io.opens,
  });
  const inswaps = rates({ 'Inswap Rate': exec.pagingCounters.inswaps });
  return [requests, [...pagingRates(exec), ...inswaps, ...listSizes(exec)]];
}

export function readPool({ pool }: Executive): Groups {
  const packets = (['SRP', 'IRP', 'LRP'] as const).map((kind) => {
    const list = pool.lookasides[kind];
    const { freeBlocks, usedBytes } = list.usage();
    const usedCount = Math.floor(usedBytes / list.packetBytes);
    return levels({ [`${kind}s Available`]: freeBlocks.length, [`${kind}s In Use`]: usedCount });
  });
  const { currentBytes, usedBytes, freeBlocks } = pool.variable.usage();
  const sizes = [...freeBlocks].sort((a, b) => a - b);
  const variable = levels({
    'Dynamic Bytes Available': currentBytes - usedBytes,
    'Dynamic Bytes In Use': usedBytes,
    'Holes In Pool': sizes.length,
    'Largest Block': sizes.at(-1) ?? 0,
    'Smallest Block': sizes.at(0) ?? 0,
    'Blocks Less or Eq 32 Bytes': sizes.filter((size) => size <= 32).length,
  });
  return [...packets, variable];
}

const LOCK_OPERATIONS = {
  new: 'New ENQ Rate',
  convert: 'Converted ENQ Rate',
  dequeue: 'DEQ Rate',
  blocking: 'Blocking AST Rate',
} as const;
const LOCK_OPERATION_NAMES = Object.keys(LOCK_OPERATIONS) as (keyof typeof LOCK_OPERATIONS)[];
const DLOCK_LABEL_WIDTH = 26;

export function readLock(exec: Executive): Groups {
  const counts = exec.cells(LOCK_COUNTERS);
  const [enqueues, conversions, dequeues, blockingAsts] = LOCK_OPERATION_NAMES.flatMap((name) =>
    rates({
      [LOCK_OPERATIONS[name]]:
        counts[`${name}Local`] + counts[`${name}Incoming`] + counts[`${name}Outgoing`],
    }),
  );
  return [
    [enqueues, conversions],
    [dequeues, blockingAsts],
    rates({ 'ENQs Forced To Wait Rate': counts.waited, 'ENQs Not Queued Rate': counts.notQueued }),
    rates({
      'Deadlock Search Rate': counts.deadlockSearches,
      'Deadlock Find Rate': counts.deadlocksFound,
    }),
    levels({ 'Total Locks': counts.locks, 'Total Resources': counts.resources }),
  ];
}

export function readDistributedLock(exec: Executive): Groups {
  const counts = exec.cells(LOCK_COUNTERS);
  const byDirection = (title: string, values: Readonly<Record<string, number>>): Reading[] =>
    rates(values).map((reading, index) => {
      const start = index === 0 ? title : '';
      const label = start + `(${reading.label})`.padStart(DLOCK_LABEL_WIDTH - start.length);
      return { ...reading, label, key: title + reading.label };
    });
  const { directoryIncoming: Incoming, directoryOutgoing: Outgoing } = counts;
  const deadlockMessages = counts.deadlockMessagesIncoming + counts.deadlockMessagesOutgoing;
  const rows = LOCK_OPERATION_NAMES.flatMap((name) =>
    byDirection(LOCK_OPERATIONS[name], {
      Local: counts[`${name}Local`],
      Incoming: counts[`${name}Incoming`],
      Outgoing: counts[`${name}Outgoing`],
    }),
  );
  rows.push(...byDirection('Dir Functn Rate', { Incoming, Outgoing }));
  return [[...rows, ...rates({ 'Deadlock Message Rate': deadlockMessages })]];
}

export const SCS_ITEMS = {
  M_SEND: { title: 'Message Send Rate', field: 'messagesSent', scale: 1 },
  M_RECEIVE: { title: 'Message Receive Rate', field: 'messagesReceived', scale: 1 },
  KB_SEND: { title: 'Kbytes Send Rate', field: 'bytesSent', scale: 1 / 1024 },
  KB_RECEIVE: { title: 'Kbytes Receive Rate', field: 'bytesReceived', scale: 1 / 1024 },
  SEND_CREDIT: { title: 'Send Credit Queued Rate', field: 'creditWaits', scale: 1 },
} as const satisfies Record<string, { title: string; field: keyof Pb; scale: number }>;

/** A row for the traffic with each other node, after one for this node that has the sum. */
export function readScs(exec: Executive, item: keyof typeof SCS_ITEMS): Groups {
  const { field, scale } = SCS_ITEMS[item];
  const port = ciPortOf(exec);
  const others = (port?.pathBlocks() ?? []).map((pb): Reading => {
    return { label: port?.systemAt(pb).name ?? '', kind: 'rate', value: pb[field], scale };
  });
  const value = others.reduce((sum, other) => sum + other.value, 0);
  return [[{ label: exec.parameters.SCSNODE, kind: 'rate', value, scale }, ...others]];
}

export function readDecnet(exec: Executive): Groups {
  const { packetsArrived, packetsDeparted, bufferFailures } = exec.cells(NETWORK_CELLS);
  return [
    rates({
      'Arriving Local Packet Rate': packetsArrived,
      'Departng Local Packet Rate': packetsDeparted,
    }),
    rates({ 'Receiver Buff Failure Rate': bufferFailures }),
    levels({ 'LRPs Available': exec.pool.lookasides.LRP.usage().freeBlocks.length }),
  ];
}

export function readDisks({ devices }: Executive): Groups {
  const disks = devices.units().filter(({ deviceClass }) => deviceClass === DEVICE_CLASS.DISK);
  return [
    disks.flatMap((ucb) => rates({ [`${devices.nameOf(ucb)}:`]: ucb.operationCount })).reverse(),
  ];
}

/** One counter of every process but NULL, whose time is not use but the lack of it. */
export function readProcesses(exec: Executive, field: ProcessCounter): Groups {
  const { processes, addressSpaces } = exec;
  const rows = processes
    .all()
    .filter((pcb) => !processes.isNull(pcb))
    .map((pcb): Reading => {
      const label = fao('!XL  !AF', pcb.extendedPid, pcb.name);
      return { label, key: `${pcb.pid}`, kind: 'rate', value: addressSpaces.headerOf(pcb)[field] };
    });
  return [rows];
}

export type ProcessCounter = keyof Pick<
  Phd,
  'cpuTicks' | 'directIoCount' | 'bufferedIoCount' | 'pageFaults'
>;
