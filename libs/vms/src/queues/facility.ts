// The queue services' place in the system image.
import { Mode } from '@vaxcluster/vax';
import { PRV, SJC_FUNCTION, VmsError } from '../defs';
import {
  type Executive,
  type Facility,
  kernelService,
  PCB_STATUS,
  procedure,
  SYSTEM_IDENTITY,
} from '../exec';
import { Exchange } from './exchange';
import { getQueueInformation } from './getqui';
import { sendToJobController } from './sndjbc';

const JOB_CONTROL_PRIORITY = 8;

/** Creates JOB_CONTROL, unless it exists or the node has no queue file. */
export function startJobController(exec: Executive): void {
  const exchange = exec.stateOf(queuesFacility);
  if (exchange.controller || !exec.host.queueFile) return;
  try {
    exchange.controller = exec.processes.create({
      ...SYSTEM_IDENTITY,
      name: 'JOB_CONTROL',
      priority: JOB_CONTROL_PRIORITY,
      start: 'JBC$START',
      status: PCB_STATUS.NODELET | PCB_STATUS.NOACNT,
    });
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    exec.terminals.print('%RUN-F-CREPRC, there is no room for the process JOB_CONTROL');
  }
}

export const queuesFacility: Facility<Exchange> = {
  name: 'QUEUE_SERVICES',
  routines: {
    EXE$SNDJBC: kernelService(7, (frame, exchange) => {
      const isStart = (frame.argument(1) & 0xffff) === SJC_FUNCTION.START_QUEUE_MANAGER;
      if (isStart && frame.hasPrivilege(PRV.OPER)) startJobController(frame.exec);
      return sendToJobController(frame, exchange);
    }),
    EXE$GETQUI: kernelService(7, getQueueInformation),
    JBC$REPLY_AST: procedure(
      (frame, exchange) => exchange.deliver(frame, frame.argument(0)),
      Mode.kernel,
    ),
  },
  waitingServices: {
    SNDJBCW: { service: 'SNDJBC', statusBlockArgument: 4 },
    GETQUIW: { service: 'GETQUI', statusBlockArgument: 4 },
  },
  start(exec) {
    const exchange = new Exchange(exec);
    exec.onRundown(({ pcb }, mode) => exchange.runDown(pcb.pid, mode));
    return exchange;
  },
};
