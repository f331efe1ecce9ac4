// Reading and checking the arguments of $ENQ. Nothing here changes anything.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { type Lkb, LOCK_MODE, MAX_RESOURCE_NAME_BYTES, SS, VmsError } from '../../defs';
import type { Frame } from '../../exec';
import { statusBlockBytes } from '../asts';
import { ENQ_FLAG, hasFlag, isHeld, resourceOf } from '../database/blocks';
import type { LockDatabase } from '../database/database';
import type { ResourceName } from '../database/resources';
import { callersLock, isInnerMode, mayUseSystemNames } from './caller';

const { CONVERT, CVTSYS, EXPEDITE, NOQUEUE, NOQUOTA, PROTECT, QUECVT, RECOVER, SYNCSTS, SYSTEM } =
  ENQ_FLAG;
const ALL_FLAGS = Object.values(ENQ_FLAG).reduce((all, flag) => all | flag);
const STACK_BYTES_PER_LEVEL = 16;
const LEVELS = { least: 4, most: 255 } as const;

export interface EnqCall {
  readonly eventFlag: number;
  readonly mode: number;
  readonly statusBlock: number;
  readonly flags: number;
  readonly nameDescriptor: number;
  readonly parentId: number;
  readonly completionAst: number;
  readonly astParameter: number;
  readonly blockingAst: number;
  readonly accessMode: number;
}

export function readEnqCall(frame: Frame): EnqCall {
  const args = frame.arguments();
  const [eventFlag, mode, statusBlock, flags, nameDescriptor, parentId] = args;
  if (mode > LOCK_MODE.EX) throw new VmsError(SS.BADPARAM);
  checkFlags(frame, flags, mode);
  frame.memory.requireWritable(statusBlock, statusBlockBytes(flags));
  return {
    eventFlag,
    mode,
    statusBlock,
    // The system has no process in which to be told of a later grant.
    flags: (flags & CVTSYS) === 0 ? flags : flags | NOQUEUE | SYNCSTS,
    nameDescriptor,
    parentId,
    completionAst: args[6],
    astParameter: args[7],
    blockingAst: args[8],
    accessMode: frame.maximizedMode(args[9]),
  };
}

function checkFlags(frame: Frame, flags: number, mode: number): void {
  const has = (mask: number): boolean => (flags & mask) !== 0;
  if (has(~ALL_FLAGS) || has(has(CONVERT) ? EXPEDITE : QUECVT)) throw new VmsError(SS.BADPARAM);
  if (has(NOQUOTA | CVTSYS) && !isInnerMode(frame)) throw new VmsError(SS.NOPRIV);
  // RECOVER and PROTECT serve recovery-unit journaling, which we do not have.
  if (has(RECOVER | PROTECT) || (has(EXPEDITE) && mode !== LOCK_MODE.NL)) {
    throw new VmsError(SS.UNSUPPORTED);
  }
}

export function readParent(frame: Frame, db: LockDatabase, call: EnqCall): Lkb | undefined {
  if (call.parentId === 0) return undefined;
  const parent = callersLock(frame, db, call.parentId, frame.callerMode);
  if (!isHeld(parent)) throw new VmsError(SS.PARNOTGRANT);
  if (resourceOf(parent).depth + 1 >= maxLevels(db)) throw new VmsError(SS.EXDEPTH);
  return parent;
}

/** V4 walks a tree on the interrupt stack, so that is what limits its depth. */
function maxLevels({ exec: { parameters } }: LockDatabase): number {
  const stackBytes = parameters.INTSTKPAGES * PAGE_BYTES - parameters.DLCKEXTRASTK;
  const levels = Math.floor(stackBytes / STACK_BYTES_PER_LEVEL);
  return Math.min(Math.max(levels, LEVELS.least), LEVELS.most);
}

export function readResourceName(frame: Frame, call: EnqCall, parent?: Lkb): ResourceName {
  const { length, address } = frame.memory.readDescriptor(call.nameDescriptor);
  if (length === 0 || length > MAX_RESOURCE_NAME_BYTES) throw new VmsError(SS.IVBUFLEN);
  let name = '';
  for (let at = 0; at < length; at++)
    name += String.fromCharCode(frame.memory.readByte(address + at));

  if (parent) {
    const { group, accessMode } = resourceOf(parent);
    return { name, group, accessMode };
  }
  if (!hasFlag(call, SYSTEM)) return { name, group: frame.pcb.group, accessMode: call.accessMode };
  if (!mayUseSystemNames(frame)) throw new VmsError(SS.NOSYSLCK);
  return { name, group: 0, accessMode: call.accessMode };
}
