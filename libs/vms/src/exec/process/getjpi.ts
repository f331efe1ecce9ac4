// $GETJPI. Most items are in system space, and are answered at once. For those in another process's P1
// space, a special kernel AST goes to that process, copies its pointer page, and comes back with it.
import { Fault, Mode } from '@vaxcluster/vax';
import {
  ACB,
  AST_FIELDS,
  byte,
  bytes,
  CTL,
  defineBlock,
  DYN,
  long,
  type Pcb,
  PRI,
  SS,
  STATE,
  type View,
  VmsError,
  word,
} from '../../defs';
import { ACB_FLAGS, modeOfAst } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { type Facility, kernelService, subroutine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import {
  answerItemList,
  beginItemRequest,
  ITEM,
  type Item,
  type ItemRequest,
  type ItemValue,
  itemAt,
  storeItem,
} from '../routines/item-list';
import { postEventFlag } from '../sched/event-flags';
import { CONTROL_ITEMS, type Subject, SYSTEM_ITEMS } from './jpi-items';
import { hasStatus, PCB_STATUS } from './status-bits';
import { mayTouch, targetProcess } from './target';

const WILDCARD = 0xffff;
const MAX_DISTANT_ITEMS = 16;
/** A process in one of these may not take an AST for a long time. */
const DEAF_STATES: readonly number[] = [STATE.SUSP, STATE.SUSPO, STATE.MWAIT];

/** The ACB that makes the round trip. The items that it is to answer follow it. */
const ERRAND = defineBlock('JPI', 0x22c, {
  ...AST_FIELDS,
  kernelAst: [0x18, long, 'KAST'],
  requesterPid: [0x1c, long, 'RQPID'],
  imageCount: [0x20, long, 'IMGCNT'],
  statusBlock: [0x24, long, 'IOSB'],
  itemCount: [0x28, word, 'COUNT'],
  eventFlag: [0x2a, byte, 'EFN'],
  pointerPage: [0x2c, bytes(CTL.lengthBytes), 'PAGE'],
});
type Errand = View<typeof ERRAND>;

const itemAddress = (errand: Errand, index: number): number =>
  errand.address + ERRAND.lengthBytes + index * ITEM.lengthBytes;

/** A PID of -1 starts a scan of all processes, and then holds the index that the scan has reached. */
function findTarget(frame: Frame): Pcb {
  const pidAddress = frame.argument(1);
  const pid = pidAddress === 0 ? 0 : frame.memory.readLong(pidAddress);
  if (pid >>> 16 !== WILDCARD) return targetProcess(frame, 1);
  const next = frame.exec.processes.firstFrom((pid + 1) & 0xffff);
  if (!next) throw new VmsError(SS.NOMOREPROC);
  frame.memory.writeWord(pidAddress, next.pid);
  if (!mayTouch(frame, next)) throw new VmsError(SS.NOPRIV);
  return next;
}

function getInformation(frame: Frame): number {
  const { exec } = frame;
  const pcb = findTarget(frame);
  const subject: Subject = {
    exec,
    pcb,
    phd: exec.addressSpaces.headerOf(pcb),
    jib: exec.processes.jobOf(pcb),
  };
  if (exec.scheduler.isCurrent(pcb)) {
    return answerItemList(
      frame,
      (code) => SYSTEM_ITEMS.get(code)?.(subject) ?? CONTROL_ITEMS.get(code)?.(exec.control),
    );
  }
  const valueOf = (code: number): ItemValue | undefined => SYSTEM_ITEMS.get(code)?.(subject);
  const request = beginItemRequest(frame);
  const distant = request.items.filter(({ code }) => CONTROL_ITEMS.has(code));
  if (distant.length === 0) return answerItemList(frame, valueOf, request);

  if (distant.length > MAX_DISTANT_ITEMS) return SS.BADPARAM;
  if (hasStatus(pcb, PCB_STATUS.DELPEN)) return SS.NONEXPR;
  if (DEAF_STATES.includes(pcb.state)) return SS.SUSPENDED;
  for (const item of request.items.filter(({ code }) => !CONTROL_ITEMS.has(code))) {
    const value = valueOf(item.code);
    if (value === undefined) return SS.BADPARAM;
    storeItem(frame, item, value);
  }
  return sendErrand(frame, pcb, request, distant);
}

function sendErrand(
  { exec, pcb, callerMode }: Frame,
  target: Pcb,
  request: ItemRequest,
  items: readonly Item[],
): number {
  if (pcb.astsLeft === 0) return SS.EXQUOTA;
  const errand = exec.pool.allocate(ERRAND, DYN.ACB, items.length * ITEM.lengthBytes);
  const { eventFlag, statusBlock, ast, astParameter } = request;
  pcb.astsLeft--;
  Object.assign(errand, { eventFlag, statusBlock, ast, astParameter, itemCount: items.length });
  errand.modeAndFlags = callerMode | ACB_FLAGS.QUOTA | ACB_FLAGS.KAST;
  errand.requesterPid = pcb.pid;
  errand.imageCount = exec.addressSpaces.headerOf(pcb).imageCount;
  items.forEach((item, index) =>
    Object.assign(ITEM.at(exec.memory, itemAddress(errand, index)), item),
  );
  // NULL and SWAPPER run no ASTs, and have nothing in P1 space to tell.
  if (hasStatus(target, PCB_STATUS.NODELET)) send(exec, errand, pcb.pid, 'EXE$GETJPI_FINISH');
  else send(exec, errand, target.pid, 'EXE$GETJPI_FETCH');
  return SS.NORMAL;
}

function send(exec: Executive, errand: Errand, pid: number, routine: string): void {
  errand.pid = pid;
  errand.kernelAst = exec.symbol(routine);
  exec.asts.queue(ACB.at(exec.memory, errand.address), PRI.TICOM);
}

function fetch({ exec, registers }: Frame): void {
  const errand = ERRAND.at(exec.memory, registers[5] >>> 0);
  errand.pointerPage = exec.control.memory.readBytes(exec.control.address, CTL.lengthBytes);
  send(exec, errand, errand.requesterPid, 'EXE$GETJPI_FINISH');
}

/** The buffers were probed when the request was made, but the image may have deleted them since. */
function storeAnswers(exec: Executive, errand: Errand): void {
  const memory = exec.processSpace[errand.modeAndFlags & 3];
  const page = CTL.at(exec.memory, errand.address + ERRAND.offset.pointerPage);
  let status: number = SS.NORMAL;
  try {
    for (let index = 0; index < errand.itemCount; index++) {
      const item = itemAt(exec.memory, itemAddress(errand, index));
      storeItem({ memory }, item, CONTROL_ITEMS.get(item.code)?.(page) ?? 0);
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    status = SS.ACCVIO;
  }
  if (errand.statusBlock !== 0 && memory.canWrite(errand.statusBlock, 4))
    memory.writeLong(errand.statusBlock, status);
}

function finish({ exec, pcb, registers }: Frame): void {
  const errand = ERRAND.at(exec.memory, registers[5] >>> 0);
  const acb = ACB.at(exec.memory, errand.address);
  // An image that has exited must not have its answers written over the next one.
  const isWanted =
    errand.imageCount === exec.addressSpaces.headerOf(pcb).imageCount || modeOfAst(acb) < Mode.user;
  if (isWanted) {
    storeAnswers(exec, errand);
    postEventFlag(exec, pcb, errand.eventFlag);
  }
  acb.modeAndFlags &= ~ACB_FLAGS.KAST;
  if (isWanted && acb.ast !== 0) exec.asts.queue(acb);
  else exec.asts.release(acb);
}

export const getjpiFacility: Facility = {
  name: 'GETJPI',
  routines: {
    EXE$GETJPI: kernelService(7, getInformation),
    EXE$GETJPI_FETCH: subroutine(fetch),
    EXE$GETJPI_FINISH: subroutine(finish),
  },
  waitingServices: { GETJPIW: { service: 'GETJPI', statusBlockArgument: 4 } },
};
