// Quotas. Some belong to each process; the pooled ones are in the JIB, where a whole job draws on them.
// CPULM is deductible: a subprocess's share comes out of its owner's, and what is left goes back.
import { type Pcb, PQL, type QuotaName, SS, VmsError } from '../../defs';
import type { Executive } from '../executive';
import type { Frame } from '../routines/frame';
import type { Quotas } from './identity';

const QUOTA_NAMES = Object.keys(PQL) as QuotaName[];
const POOLED: readonly QuotaName[] = ['BYTLM', 'ENQLM', 'FILLM', 'PGFLQUOTA', 'PRCLM', 'TQELM'];
const LONGWORD_QUOTAS: readonly QuotaName[] = ['BYTLM', 'CPULM', 'PGFLQUOTA'];
const MAX_LIST_ENTRIES = 256;
const ENTRY_BYTES = 5;

/** A block, and the name of a number in it. */
type Place = readonly [block: object, field: string];
const read = ([block, field]: Place): number => (block as Record<string, number>)[field];
const write = ([block, field]: Place, value: number): void =>
  void ((block as Record<string, number>)[field] = value);
const place = <Block extends object>(block: Block, field: keyof Block & string): Place => [
  block,
  field,
];

/** Where each limit is kept and, if it is used up and given back, what is left of it. */
function placesOf(
  exec: Executive,
  pcb: Pcb,
): Record<QuotaName, readonly [limit: Place, left?: Place]> {
  const jib = exec.processes.jobOf(pcb);
  const phd = exec.addressSpaces.headerOf(pcb);
  return {
    ASTLM: [place(phd, 'astLimit'), place(pcb, 'astsLeft')],
    BIOLM: [place(pcb, 'bufferedIoLimit'), place(pcb, 'bufferedIoLeft')],
    BYTLM: [place(jib, 'byteLimit'), place(jib, 'bytesLeft')],
    CPULM: [place(phd, 'cpuLimit')],
    DIOLM: [place(pcb, 'directIoLimit'), place(pcb, 'directIoLeft')],
    ENQLM: [place(jib, 'lockLimit'), place(jib, 'locksLeft')],
    FILLM: [place(jib, 'fileLimit'), place(jib, 'filesLeft')],
    PGFLQUOTA: [place(jib, 'pageFileLimit'), place(jib, 'pageFileLeft')],
    PRCLM: [place(jib, 'subprocessLimit')],
    TQELM: [place(jib, 'timerLimit'), place(jib, 'timersLeft')],
    WSDEFAULT: [place(phd, 'defaultWorkingSet')],
    WSEXTENT: [place(phd, 'workingSetExtent')],
    WSQUOTA: [place(phd, 'workingSetQuota')],
  };
}

/** What is in use of each quota stays charged against its new limit. A subprocess leaves its job's be. */
export function setQuotas(exec: Executive, pcb: Pcb, quotas: Quotas): void {
  const places = placesOf(exec, pcb);
  for (const name of QUOTA_NAMES) {
    if (pcb.owner !== 0 && POOLED.includes(name)) continue;
    const [limit, left] = places[name];
    const value = quotas[name] ?? exec.parameters[`PQL_D${name}`];
    if (left) write(left, Math.max(value - (read(limit) - read(left)), 0));
    write(limit, value);
  }
  const [jib, phd] = [exec.processes.jobOf(pcb), exec.addressSpaces.headerOf(pcb)];
  phd.subprocessLimit = jib.subprocessLimit;
  if (pcb.owner === 0) jib.cpuLimit = phd.cpuLimit;
  exec.addressSpaces.authorize(pcb);
}

/** A list of entries that are a code byte and a longword, and then a zero. */
export function readQuotaList({ memory }: Frame, address: number): Quotas {
  const quotas: Partial<Record<QuotaName, number>> = {};
  for (
    let count = 0;
    address !== 0 && memory.readByte(address + count * ENTRY_BYTES) !== 0;
    count++
  ) {
    const entry = address + count * ENTRY_BYTES;
    const name = QUOTA_NAMES.find((candidate) => PQL[candidate] === memory.readByte(entry));
    if (name === undefined || count === MAX_LIST_ENTRIES) throw new VmsError(SS.IVQUOTAL);
    quotas[name] = Math.min(
      memory.readLong(entry + 1),
      LONGWORD_QUOTAS.includes(name) ? 2 ** 31 - 1 : 0xffff,
    );
  }
  return quotas;
}

/** Each is raised to its PQL_M parameter and then, if `isCapped`, cut down to the creator's own. */
export function quotasForNewProcess(
  { exec, pcb }: Frame,
  requested: Quotas,
  isCapped: boolean,
): Quotas {
  const places = placesOf(exec, pcb);
  const entries = QUOTA_NAMES.map((name) => {
    const wanted = requested[name] ?? exec.parameters[`PQL_D${name}`];
    const isUnlimited = name === 'CPULM' && wanted === 0;
    const value = isUnlimited ? 0 : Math.max(wanted, exec.parameters[`PQL_M${name}`]);
    if (!isCapped) return [name, value];
    return [
      name,
      name === 'CPULM' ? shareOfCpuTime(exec, pcb, value) : Math.min(value, read(places[name][0])),
    ];
  });
  return Object.fromEntries(entries) as Quotas;
}

/** A creator with a limit gives half of what it has left, unless it names a share that it can afford. */
function shareOfCpuTime(exec: Executive, creator: Pcb, wanted: number): number {
  const { cpuLimit, cpuTicks } = exec.addressSpaces.headerOf(creator);
  if (cpuLimit === 0) return wanted;
  const share = wanted || Math.floor((cpuLimit - cpuTicks) / 2);
  if (share <= 0 || share >= cpuLimit - cpuTicks) throw new VmsError(SS.EXQUOTA);
  return share;
}

/** Moves CPU time to or from an owner, if it has a limit. */
export function adjustCpuLimit(exec: Executive, owner: Pcb, ticks: number): void {
  const phd = exec.addressSpaces.headerOf(owner);
  if (phd.cpuLimit !== 0) phd.cpuLimit += ticks;
}
