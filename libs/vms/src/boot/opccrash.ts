// OPCCRASH, the last step of a shutdown: it writes the modified page list and asks for the OPERATOR
// bugcheck. SHUTDOWN.COM gives it its options as logical names, such as OPC$REBOOT.
import { Mode } from '@vaxcluster/vax';
import { cnxmanFacility } from '../cnxman';
import { Bugcheck, LOCK_MODE, PRV, SS, succeeded, VmsError } from '../defs';
import {
  delay,
  DELAY_FLAG,
  type Executive,
  type Facility,
  type Frame,
  intervalOfMs,
  procedure,
  type Routine,
  subroutine,
  writeModifiedPages,
} from '../exec';
import { ENQ_FLAG } from '../lock';
import { check, putMessage, report } from '../rtl';

const OPTIONS = ['REBOOT', 'REMOVE_NODE', 'NODUMP'] as const;
const LOOK_MS = 200;
/** Many looks, so that every member has seen that all are ready before the first one leaves. */
const GRACE_MS = 2000;

export interface ShutdownOptions {
  readonly reboots?: boolean;
  /** The others lower their quorum to make up for this node's votes. */
  readonly removeNode?: boolean;
  readonly writesDump?: boolean;
}

/** The bugcheck that an operator asked for. */
export class Shutdown extends Bugcheck {
  constructor(readonly options: ShutdownOptions) {
    super('OPERATOR');
  }
}

const isAsked = ({ exec }: Frame, option: string): boolean =>
  /^[TY1]/i.test(exec.logicalNames.translate(`OPC$${option}`) ?? '');

/** `mask` has a bit for each of the OPTIONS. */
function crash(exec: Executive, mask: number): never {
  const [reboots, removeNode, isDumpless] = OPTIONS.map((_, bit) => ((mask >> bit) & 1) === 1);
  for (let left = Infinity; exec.pageFrames.modifiedCount < left;) {
    left = exec.pageFrames.modifiedCount;
    if (left > 0) writeModifiedPages(exec);
  }
  throw new Shutdown({ reboots, removeNode, writesDump: !isDumpless });
}

/** In a cluster shutdown a timer does it, since those who leave first take quorum with them. */
function crashInKernel(frame: Frame): number {
  const { exec } = frame;
  const mask = OPTIONS.reduce((all, name, bit) => all | (Number(isAsked(frame, name)) << bit), 0);
  if (!isAsked(frame, 'CLUSTER_SHUTDOWN')) crash(exec, mask);
  exec.timers.repeat('OPC$CRASH_TIMER', GRACE_MS).r3 = mask;
  return SS.NORMAL;
}

/** Gives the lock's ID, or 0 if it was refused for NOQUEUE. */
function* takeReadyLock(frame: Frame, node: string, mode: number, flags = 0): Routine<number> {
  const block = new Uint32Array(2);
  const request = [DELAY_FLAG, mode, new Uint8Array(block.buffer), ENQ_FLAG.SYSTEM | flags];
  const returned = yield* frame.call('SYS$ENQW', ...request, `OPC$READY_${node}`, 0, 0, 0, 0, 0, 0);
  const status = succeeded(returned) ? block[0] & 0xffff : returned;
  if (status === SS.NOTQUEUED) return 0;
  check(status);
  return block[1];
}

function* isReady(frame: Frame, node: string): Routine<boolean> {
  const id = yield* takeReadyLock(frame, node, LOCK_MODE.CR, ENQ_FLAG.NOQUEUE);
  if (id !== 0) yield* frame.call('SYS$DEQ', id, 0, 0, 0);
  return id === 0;
}

/** A member says that it is ready by holding a lock of its own name. */
function* awaitOtherMembers(frame: Frame): Routine {
  const { link } = frame.exec.stateOf(cnxmanFacility);
  yield* takeReadyLock(frame, frame.exec.parameters.SCSNODE, LOCK_MODE.EX);
  yield* putMessage(frame, ['%SHUTDOWN-I-WAITING, waiting for the other members to shut down too']);
  for (let areReady = false; !areReady;) {
    yield* delay(frame, intervalOfMs(LOOK_MS));
    areReady = true;
    for (const { name } of link.members()) areReady &&= yield* isReady(frame, name);
  }
}

function* run(frame: Frame): Routine<number> {
  try {
    if (!frame.hasPrivilege(PRV.CMKRNL)) throw new VmsError(SS.NOCMKRNL);
    if (isAsked(frame, 'CLUSTER_SHUTDOWN')) yield* awaitOtherMembers(frame);
    yield* frame.call('SYS$CMKRNL', frame.exec.symbol('OPC$CRASH_KERNEL'), 0);
    for (;;) yield* frame.call('SYS$HIBER');
  } catch (error) {
    return yield* report(frame, error);
  }
}

export const opccrashFacility: Facility = {
  name: 'OPCCRASH',
  routines: {
    OPC$CRASH: procedure(run),
    OPC$CRASH_KERNEL: procedure(crashInKernel, Mode.kernel),
    OPC$CRASH_TIMER: subroutine(({ exec, registers }) => crash(exec, registers[3])),
  },
};
