// $QIO: the checks and quotas that are the same for every device, and then the driver's decision.
import { ACB, DYN, IRP, type Irp, RSN, SS, VmsError, writeQuad } from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { Shortage } from '../routines/shortage';
import { checkEventFlag, clearEventFlag, postEventFlag } from '../sched/event-flags';
import { isCharged } from './buffers';
import { channelAt, unitOf, verifyChannel } from './channels';
import { IO_COUNTERS, IRP_STATUS } from './completion';
import { isFunctionIn } from './controllers';
import { decisionFor, isRead } from './functions';

const FIRST_PARAMETER = 6;

export function* queueRequest(frame: Frame): Routine<number | void> {
  const { exec, pcb } = frame;
  const eventFlag = frame.argument(0);
  checkEventFlag(eventFlag, pcb);
  clearEventFlag(pcb, eventFlag);
  try {
    yield* startRequest(frame, frame.arguments());
    return SS.NORMAL;
  } catch (error) {
    const shortage = frame.waitsForResources ? shortageIn(frame, error) : undefined;
    if (shortage) return frame.retryWhenAvailable(shortage.resource, shortage.status);
    // Whoever waits for the flag without looking at the status must not hang.
    postEventFlag(exec, pcb, eventFlag);
    throw error;
  }
}

/** DCL does not wait for pool: it may be the only one that can stop whoever has taken it all. */
function shortageIn({ callerMode }: Frame, error: unknown): Shortage | undefined {
  if (error instanceof Shortage) return error;
  const lacksPool = error instanceof VmsError && error.status === SS.INSFMEM;
  return lacksPool && isCharged(callerMode) ? new Shortage(RSN.NPDYNMEM, SS.INSFMEM) : undefined;
}

function* startRequest(frame: Frame, args: readonly number[]): Routine {
  const [, channelArgument, func, iosb, ast] = args;
  const { exec, pcb, callerMode } = frame;
  const channel = verifyChannel(exec, channelArgument, callerMode);
  const ucb = unitOf(exec, channel);
  const driver = exec.devices.driverOf(ucb);
  const decide = decisionFor(driver, func);
  if (iosb !== 0) writeQuad(frame.memory, iosb, 0n);
  if (!decide || !isFunctionIn('legal', ucb, func)) throw new VmsError(SS.ILLIOFUNC);

  const isDirect = !isFunctionIn('buffered', ucb, func);
  const quota = isDirect ? 'directIoLeft' : 'bufferedIoLeft';
  const charge = isCharged(callerMode) ? 1 : 0;
  if (pcb[quota] < charge) throw new Shortage(RSN.ASTWAIT, SS.EXQUOTA);
  if (ast !== 0 && pcb.astsLeft === 0) throw new VmsError(SS.EXQUOTA);

  const irp = buildPacket(frame, args);
  irp.ucb = ucb.address;
  irp.channel = channel;
  irp.status = (isDirect ? 0 : IRP_STATUS.BUFIO) | (isRead(func) ? IRP_STATUS.FUNC : 0);
  try {
    const routine = decide({ frame, irp, ucb, parameters: args.slice(FIRST_PARAMETER) });
    if (routine) yield* routine;
  } catch (error) {
    exec.asts.release(ACB.at(exec.memory, irp.address));
    throw error;
  }
  pcb[quota] -= charge;
  channelAt(exec, channel).pendingCount++;
}

function buildPacket({ exec, pcb, callerMode }: Frame, args: readonly number[]): Irp {
  const irp = exec.pool.allocate(IRP, DYN.IRP);
  [irp.eventFlag, , irp.func, irp.iosb, irp.ast, irp.astParameter] = args;
  irp.pid = pcb.pid;
  irp.sequenceNumber = ++exec.cells(IO_COUNTERS).started;
  irp.accessRights = pcb.accessRights;
  irp.priority = pcb.basePriority;
  irp.modeAndFlags = callerMode | (irp.ast === 0 ? 0 : ACB_FLAGS.QUOTA);
  if (irp.ast !== 0) pcb.astsLeft--;
  return irp;
}
