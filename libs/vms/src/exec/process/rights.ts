// Rights lists: the identifiers that a process holds besides its UIC, and those that all processes
// hold. A list is pairs of an identifier and its attributes, and a zero ends it early. A subprocess
// starts with its owner's. Guarded by IPL$_SYNCH.
import {
  bytes,
  defineCells,
  hex,
  nameOf,
  PCB,
  type Pcb,
  PRV,
  SS,
  upcase,
  VmsError,
} from '../../defs';
import { type Facility, kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { targetProcess } from './target';

const LIST_BYTES = PCB.fields.rights[1].sizeBytes;
const RIGHTS_CELLS = defineCells({ rights: [bytes(LIST_BYTES), 'EXE$AQ_SYSRIGHTS'] });
const THE_SYSTEM = 0xffffffff;
/** The top two bits tell a general identifier from a UIC. */
const FORMAT = { uic: 0, general: 2 } as const;

/** There is no rights database, so only the environmental identifiers have names. */
// prettier-ignore
export const NAMED_IDENTIFIERS: Readonly<Record<string, number>> = {
  BATCH: 0x80000001, DIALUP: 0x80000002, INTERACTIVE: 0x80000003, LOCAL: 0x80000004,
  NETWORK: 0x80000005, REMOTE: 0x80000006,
};

type Holder = Pick<Pcb, 'rights'>;
/** Attributes by identifier. */
type Rights = Map<number, number>;

function rightsOf(holder: Holder): Rights {
  const longs = new Uint32Array(Uint8Array.from(holder.rights).buffer);
  const rights: Rights = new Map();
  for (let at = 0; at < longs.length && longs[at] !== 0; at += 2)
    rights.set(longs[at], longs[at + 1]);
  return rights;
}

function store(holder: Holder, rights: Rights): void {
  const longs = new Uint32Array(LIST_BYTES / 4);
  if (2 * rights.size > longs.length) throw new VmsError(SS.RIGHTSFULL);
  longs.set([...rights].flat());
  holder.rights = new Uint8Array(longs.buffer);
}

/** What a process holds besides its UIC: each by its name, or else in hexadecimal. */
export function describeRights(pcb: Pcb): string[] {
  return [...rightsOf(pcb).keys()].map((id) => nameOf(NAMED_IDENTIFIERS, id) ?? `%X${hex(id)}`);
}

/** ID wins over NAME, unless it is 0: then it is given the identifier that NAME stands for. */
function readIdentifier({ memory }: Frame, address: number, name: number): [number, number] {
  const given = address === 0 ? 0 : memory.readLong(address);
  if (given === 0 && name === 0) throw new VmsError(SS.INSFARG);
  const id = given || NAMED_IDENTIFIERS[upcase(memory.readString(name))];
  if (typeof id !== 'number') throw new VmsError(SS.NOSUCHID);
  if (id >>> 30 !== FORMAT.general && id >>> 30 !== FORMAT.uic) throw new VmsError(SS.IVIDENT);
  if (given === 0 && address !== 0) memory.writeLong(address, id);
  return [id, address === 0 ? 0 : memory.readLong(address + 4)];
}

function changeRights(frame: Frame, isGranting: boolean): number {
  const [pidAddress, , idAddress, name, previousAddress] = frame.arguments();
  const { exec, memory } = frame;
  const isForSystem = pidAddress !== 0 && memory.readLong(pidAddress) === THE_SYSTEM;
  if (!frame.hasPrivilege(PRV.CMKRNL)) return SS.NOPRIV;
  if (isForSystem && !frame.hasPrivilege(PRV.SYSNAM)) return SS.NOPRIV;
  const target = isForSystem ? undefined : targetProcess(frame, 0);
  const [id, attributes] = readIdentifier(frame, idAddress, name);
  if (previousAddress !== 0) memory.requireWritable(previousAddress, 4);
  if (id >>> 30 === FORMAT.uic) return target && isGranting ? changeUic(target, id) : SS.IVIDENT;

  const holder = target ?? exec.cells(RIGHTS_CELLS);
  const rights = rightsOf(holder);
  const previous = rights.get(id);
  if (isGranting) rights.set(id, attributes);
  else rights.delete(id);
  store(holder, rights);
  if (previous === undefined) return SS.WASCLR;
  if (previousAddress !== 0) memory.writeLong(previousAddress, previous);
  return SS.WASSET;
}

/** A process holds one UIC, so granting another replaces it. */
function changeUic(pcb: Pcb, uic: number): number {
  const status = pcb.uic === uic ? SS.WASSET : SS.WASCLR;
  pcb.uic = uic;
  return status;
}

export const rightsFacility: Facility = {
  name: 'RIGHTS',
  cells: [RIGHTS_CELLS],
  routines: {
    EXE$GRANTID: kernelService(5, (frame) => changeRights(frame, true)),
    EXE$REVOKID: kernelService(5, (frame) => changeRights(frame, false)),
  },
};
