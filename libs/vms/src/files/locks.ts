// The file system's locks. All are ordinary system-wide locks, asked for from inside the XQP.
//
//   F11B$vCLUSTER   kernel      PR to look at the disk and PW to change it, for a moment only
//   F11B$a<file>    kernel      while a file is open; its mode says what others may do meanwhile
//   RMS$<file>      executive   while a file is shared; its value block changes whenever the file does
//     <record>      executive   under that, one for each record that a stream has locked
//
// Nobody waits for an F11B$a lock, and RMS$ is always taken before F11B$v, so these cannot deadlock.
import { Mode, SP } from '@vaxcluster/vax';
import {
  DEQ_FLAG_BITS,
  ENQ_FLAG_BITS,
  hex,
  LOCK_MODE,
  masksOf,
  RMS,
  SS,
  succeeded,
  VALUE_BLOCK_BYTES,
  VmsError,
} from '../defs';
import { DELAY_FLAG, type Frame, type Routine } from '../exec';
import { type FileSpec, formatSpec } from './file-spec';
import { inXqp } from './xqp';

export const ENQ_FLAG = masksOf(ENQ_FLAG_BITS);
const { CONVERT, CVTSYS, NODLCKBLK, NODLCKWT, NOQUEUE, NOQUOTA, SYNCSTS, SYSTEM, VALBLK } =
  ENQ_FLAG;
const { DEQALL } = masksOf(DEQ_FLAG_BITS);
const { CR, CW, PR, PW, EX } = LOCK_MODE;

export const VOLUME_LABEL = 'CLUSTER';
const VOLUME_RESOURCE = `F11B$v${VOLUME_LABEL}`;
const OWN_FLAGS = SYSTEM | NOQUOTA | SYNCSTS | NODLCKWT | NODLCKBLK;
const NAME_CHARACTERS_SHOWN = 16;
const FNV = { basis: 0x811c9dc5, prime: 0x01000193 } as const;
export const STATUS_BLOCK = {
  status: 0,
  id: 4,
  value: 8,
  sizeBytes: 8 + VALUE_BLOCK_BYTES,
} as const;

/** What an opener lets others do. */
export type Sharing = 'none' | 'read' | 'write';

export interface Intent {
  readonly writes: boolean;
  readonly sharing: Sharing;
}

/** The lock manager's own table of compatible modes is exactly the rule for sharing a file. */
const ACCESS_MODES: Readonly<Record<Sharing, { reader: number; writer: number }>> = {
  write: { reader: CR, writer: CW },
  read: { reader: PR, writer: PW },
  none: { reader: EX, writer: EX },
};

/** Stands for a file's identifier: the start of its name, for people, and a hash of all of it. */
export function resourceNameOf(file: FileSpec): string {
  let hash: number = FNV.basis;
  for (const character of formatSpec(file))
    hash = Math.imul(hash ^ character.charCodeAt(0), FNV.prime);
  return `${(file.name + file.type + file.version).slice(0, NAME_CHARACTERS_SHOWN)} ${hex(hash)}`;
}

interface Request {
  readonly mode: number;
  readonly flags?: number;
  readonly name?: string;
  readonly accessMode?: number;
  /** To convert. */
  readonly id?: number;
  /** The first longword of the value block. */
  readonly value?: number;
}

interface Grant {
  readonly id: number;
  /** Undefined if the value block is not valid. */
  readonly value: number | undefined;
}

/** Waits for a lock. Throws RMS$_FLK if it is refused for NOQUEUE, and otherwise the cause. */
export function* enqueue(frame: Frame, request: Request): Routine<Grant> {
  const { mode, flags = 0, name = 0, accessMode = Mode.kernel, id = 0, value = 0 } = request;
  const block = Uint32Array.of(0, id, value, 0, 0, 0);
  const returned = yield* frame.call(
    'SYS$ENQW',
    ...[DELAY_FLAG, mode, new Uint8Array(block.buffer), OWN_FLAGS | flags, name],
    ...[0, 0, 0, 0, accessMode, 0],
  );
  const status = succeeded(returned) ? block[0] & 0xffff : returned;
  if (status === SS.VALNOTVALID) return { id: block[1], value: undefined };
  if (!succeeded(status)) throw new VmsError(status === SS.NOTQUEUED ? RMS.FLK : status);
  return { id: block[1], value: block[2] };
}

/** Takes a lock that belongs to no process. Throws RMS$_FLK if it cannot be had at once. */
export function* takeSystemLock(frame: Frame, request: Request): Routine {
  yield* inXqp(frame, (xqp) => enqueue(xqp, { ...request, flags: CVTSYS }));
}

/** Converts a lock, and reads its value block or, on the way down from PW, writes it. */
export function* convert(
  frame: Frame,
  id: number,
  mode: number,
  value = 0,
): Routine<Grant['value']> {
  return (yield* enqueue(frame, { id, mode, value, flags: CONVERT | VALBLK })).value;
}

export function* dequeue(frame: Frame, id: number): Routine {
  yield* frame.call('SYS$DEQ', id, 0, Mode.kernel, 0);
}

export function* dequeueSublocks(frame: Frame, parentId: number): Routine {
  yield* frame.call('SYS$DEQ', parentId, 0, Mode.kernel, DEQALL);
}

/** Holds the lock that `taking` gives for as long as the work takes. */
export function* holding<Result>(
  frame: Frame,
  taking: Routine<number>,
  work: () => Routine<Result>,
): Routine<Result> {
  const id = yield* taking;
  try {
    return yield* work();
  } finally {
    yield* dequeue(frame, id);
  }
}

export function* lockVolume(frame: Frame, purpose: 'read' | 'change'): Routine<number> {
  return (yield* enqueue(frame, { name: VOLUME_RESOURCE, mode: purpose === 'read' ? PR : PW })).id;
}

/** Throws RMS$_FLK if somebody, on any node, has the file open in a way that rules this one out. */
export function* lockAccess(
  frame: Frame,
  file: FileSpec,
  { writes, sharing }: Intent,
): Routine<number> {
  const mode = ACCESS_MODES[sharing][writes ? 'writer' : 'reader'];
  return (yield* enqueue(frame, { name: `F11B$a${resourceNameOf(file)}`, mode, flags: NOQUEUE }))
    .id;
}

/** Lends the work a cleared lock status block on the caller's own stack. */
export function* withStatusBlock<Result>(
  frame: Frame,
  work: (address: number) => Routine<Result>,
): Routine<Result> {
  const address = frame.allocate(new Uint8Array(STATUS_BLOCK.sizeBytes));
  try {
    return yield* work(address);
  } finally {
    frame.registers[SP] = address + STATUS_BLOCK.sizeBytes;
  }
}
