// The terminal driver's function decision routines: each checks a request in the requester's context
// and hands it to the unit. The host takes output at once, so a write never waits.
import { Mode } from '@vaxcluster/vax';
import { BUFIO, IO_FUNCTION, type Irp, SS, textOf, VmsError } from '../../defs';
import { completeRequest, IRP_STATUS } from '../io/completion';
import { allocateBuffer } from '../io/buffers';
import type { Driver, Request } from '../io/driver';
import { functionCodeOf, IO_MODIFIER, isRead, isWrite } from '../io/functions';
import type { Frame } from '../routines/frame';
import type { TerminalUnit } from './unit';

const CYCLES_PER_BYTE = 8;
const WORD_MASK = 0xffff;

type Start = (frame: Frame, unit: TerminalUnit, irp: Irp, parameters: readonly number[]) => void;

const startWrite: Start = (frame, unit, irp, [address, size, , control]) => {
  const length = size & WORD_MASK;
  if (length > frame.exec.parameters.MAXBUF) throw new VmsError(SS.EXQUOTA);
  unit.write(textOf(frame.memory.readBytes(address, length)), control);
  frame.exec.cpu.charge(length * CYCLES_PER_BYTE);
  completeRequest(frame.exec, irp, SS.NORMAL, length);
};

const startRead: Start = (
  frame,
  unit,
  irp,
  [address, size, seconds, terminators, promptAddress, promptSize],
) => {
  // Of timed reads there is only the kind that takes what is there, and there are no terminator sets.
  if (((irp.func & IO_MODIFIER.TIMED) !== 0 && seconds !== 0) || terminators !== 0)
    throw new VmsError(SS.ILLIOFUNC);
  const hasPrompt = functionCodeOf(irp.func) === IO_FUNCTION.READPROMPT;
  const prompt = frame.memory.readBytes(promptAddress, hasPrompt ? promptSize & WORD_MASK : 0);
  irp.byteCount = size & WORD_MASK;
  frame.memory.requireWritable(address, irp.byteCount);

  const { memory } = frame.exec;
  const start = allocateBuffer(frame, irp, BUFIO, prompt.length + irp.byteCount, address).data;
  memory.writeBytes(start, prompt);
  BUFIO.at(memory, irp.buffer).data = start + prompt.length;
  unit.queueRead(irp);
};

const setInterruptAst: Start = (frame, unit, irp, [ast, parameter, mode]) => {
  const { exec, pcb } = frame;
  const wanted = irp.func & (IO_MODIFIER.CTRLYAST | IO_MODIFIER.CTRLCAST);
  if (wanted === 0) throw new VmsError(SS.ILLIOFUNC);
  const key = wanted === IO_MODIFIER.CTRLCAST ? 'controlCAsts' : 'controlYAsts';
  // Ctrl/Y is the command interpreter's: it is the one sure way to stop a program.
  if (key === 'controlYAsts' && frame.callerMode === Mode.user) throw new VmsError(SS.NOPRIV);
  const acb =
    ast === 0 ? undefined : exec.asts.allocate(pcb, frame.maximizedMode(mode), ast, parameter);
  if (acb) acb.kernelAst = irp.channel;
  unit.setInterruptAst(key, acb?.address ?? 0);
  completeRequest(exec, irp, SS.NORMAL);
};

export function terminalDriver(unitAt: (ucbAddress: number) => TerminalUnit): Driver {
  const start = ({ frame, irp, parameters }: Request): void => {
    const unit = unitAt(irp.ucb);
    irp.status |= IRP_STATUS.TERMIO;
    if (isWrite(irp.func)) startWrite(frame, unit, irp, parameters);
    else if (isRead(irp.func)) startRead(frame, unit, irp, parameters);
    else if (functionCodeOf(irp.func) === IO_FUNCTION.SETMODE)
      setInterruptAst(frame, unit, irp, parameters);
    else throw new VmsError(SS.ILLIOFUNC);
  };
  return {
    name: 'TTDRIVER',
    functions: {
      READVBLK: start,
      READLBLK: start,
      READPROMPT: start,
      WRITEVBLK: start,
      WRITELBLK: start,
      SETMODE: start,
    },
    cancel: (ucb, pid, channel) => unitAt(ucb.address).cancel(pid, channel),
  };
}
