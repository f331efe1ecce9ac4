// RMS, the record management services. Each is entered by CHME with a FAB or RAB, leaves its status in
// R0 and in that block, and may call an error or success routine as an AST.
//
// Nothing waits long in executive mode, where neither Ctrl/Y nor the program's own ASTs could get in.
// An operation that might stalls: it returns from the CHME, and goes on in the mode of its caller.
import { Mode } from '@vaxcluster/vax';
import { FAB, type Fab, RAB, type Rab, RMS, SS, succeeded, VmsError } from '../defs';
import {
  type Facility,
  type Frame,
  goOnInCallersMode,
  type Outcome,
  PerProcess,
  procedure,
  type Routine,
  type RoutineDefinition,
  service,
  waitForNames,
} from '../exec';
import { parseSpec, resolveDirectory, setDefaultDirectory, splitSpec } from '../files';
import { blockAt } from './blocks';
import * as file from './file-services';
import { namesTask, parse, search } from './names';
import { OpenBlocks } from './open-blocks';
import * as record from './record-services';

type State = PerProcess<OpenBlocks>;
type Operation<Block> = (frame: Frame, block: Block, blocks: OpenBlocks) => Outcome;

const ARGUMENT = { block: 0, errorRoutine: 1, successRoutine: 2 } as const;
const RMS_FACILITY = 1;

/** What the XQP would have said, for the block's STV. */
const CAUSES: Readonly<Record<number, number>> = {
  [RMS.FLK]: SS.ACCONFLICT,
  [RMS.FNF]: SS.NOSUCHFILE,
  [RMS.DNF]: SS.NOSUCHFILE,
  [RMS.PRV]: SS.NOPRIV,
};

/** The operations that can stall. R1 carries a place in this list across the REI. */
const STALLING = [record.get, record.find, record.put];
const STALLING_OPENS: readonly Operation<Fab>[] = [file.open, file.create];

/** The status and status value for an error. One that is not RMS's own becomes the value. */
function statusesOf(error: unknown): [number, number] {
  if (!(error instanceof VmsError)) throw error;
  const { status, parameters } = error;
  if (status >>> 16 !== RMS_FACILITY)
    return [status === SS.DIRNOTEMPTY ? RMS.MKD : RMS.ACC, status];
  return [status, typeof parameters[0] === 'number' ? parameters[0] : (CAUSES[status] ?? 0)];
}

function* perform<Block extends Fab | Rab>(
  frame: Frame,
  block: Block,
  blocks: OpenBlocks,
  operation: Operation<Block>,
): Routine<number> {
  const [errorRoutine, successRoutine] = [
    frame.argument(ARGUMENT.errorRoutine),
    frame.argument(ARGUMENT.successRoutine),
  ];
  let status: number;
  block.status = block.statusValue = 0;
  try {
    const outcome = operation(frame, block, blocks);
    status = (typeof outcome === 'object' ? yield* outcome : outcome) ?? RMS.NORMAL;
  } catch (error) {
    [status, block.statusValue] = statusesOf(error);
  }
  if (status === RMS.STALL) return status;
  block.status = status;
  const routine = succeeded(status) ? successRoutine : errorRoutine;
  if (routine !== 0) yield* frame.call('SYS$DCLAST', routine, block.address, frame.callerMode);
  return status;
}

const fabOf = (frame: Frame): Fab =>
  blockAt(frame, FAB, frame.argument(ARGUMENT.block), 'FAB', RMS.FAB);
const rabOf = (frame: Frame): Rab =>
  blockAt(frame, RAB, frame.argument(ARGUMENT.block), 'RAB', RMS.RAB);

function fileService(operation: Operation<Fab>, argumentCount = 1): RoutineDefinition<State> {
  return service(Mode.executive, argumentCount, function* (frame, state) {
    yield* waitForNames(frame);
    return yield* perform(frame, fabOf(frame), state.of(frame), operation);
  });
}

function recordService(operation: Operation<Rab>): RoutineDefinition<State> {
  return service(Mode.executive, 1, (frame, state) =>
    perform(frame, rabOf(frame), state.of(frame), operation),
  );
}

function stallingService(operation: (typeof STALLING)[number]): RoutineDefinition<State> {
  return recordService((frame, rab, blocks) => {
    if (!record.mayWaitLong(frame, rab, blocks)) return operation(frame, rab, blocks);
    return stall(frame, 'RMS$STALL', STALLING.indexOf(operation));
  });
}

/** A task on another node takes as long as it likes to accept a link. */
function openingService(operation: Operation<Fab>): RoutineDefinition<State> {
  return fileService((frame, fab, blocks) => {
    if (!namesTask(frame, fab)) return operation(frame, fab, blocks);
    return stall(frame, 'RMS$STALL_OPEN', STALLING_OPENS.indexOf(operation));
  });
}

function stall(frame: Frame, goOnAt: string, place: number): number {
  goOnInCallersMode(frame, goOnAt);
  frame.registers[1] = place;
  return RMS.STALL;
}

function goOnOpening(frame: Frame, state: State): Outcome {
  const operation = STALLING_OPENS.at(frame.registers[1]);
  return operation ? perform(frame, fabOf(frame), state.of(frame), operation) : SS.ILLSER;
}

function goOnStalled(frame: Frame, state: State): Outcome {
  const operation = STALLING.at(frame.registers[1]);
  return operation ? perform<Rab>(frame, rabOf(frame), state.of(frame), operation) : SS.ILLSER;
}

function notOffered(): never {
  throw new VmsError(RMS.IOP);
}

/** The arguments are the new directory, and the length and descriptor for the old. Any may be 0. */
function setDefault(frame: Frame): number {
  const [newDescriptor, lengthAddress, oldDescriptor] = frame.arguments();
  const old = parseSpec(frame, '').directory;
  const text = newDescriptor === 0 ? '[]' : frame.memory.readString(newDescriptor);
  const { directory } = splitSpec(text);
  if (directory === '') return RMS.DIR;
  if (oldDescriptor !== 0) frame.memory.writeString(oldDescriptor, lengthAddress, old);
  if (newDescriptor !== 0) setDefaultDirectory(frame, resolveDirectory(directory, old));
  return RMS.NORMAL;
}

export const rmsFacility: Facility<State> = {
  name: 'RMS',
  routines: {
    EXE$OPEN: openingService(file.open),
    EXE$CREATE: openingService(file.create),
    EXE$CLOSE: fileService(file.close),
    EXE$DISPLAY: fileService(file.display),
    EXE$EXTEND: fileService(file.extend),
    EXE$ERASE: fileService(file.erase),
    EXE$RENAME: fileService(file.rename, 4),
    EXE$PARSE: fileService(parse),
    EXE$SEARCH: fileService(search),
    EXE$ENTER: fileService(notOffered),
    EXE$REMOVE: fileService(notOffered),
    EXE$MODIFY: fileService(notOffered),
    EXE$CONNECT: recordService(record.connect),
    EXE$DISCONNECT: recordService(record.disconnect),
    EXE$GET: stallingService(record.get),
    EXE$FIND: stallingService(record.find),
    EXE$PUT: stallingService(record.put),
    EXE$UPDATE: recordService(record.update),
    EXE$DELETE: recordService(record.remove),
    EXE$TRUNCATE: recordService(record.truncate),
    EXE$REWIND: recordService(record.rewind),
    EXE$FLUSH: recordService(record.flush),
    EXE$FREE: recordService(record.free),
    EXE$RELEASE: recordService(record.release),
    EXE$READ: recordService(notOffered),
    EXE$WRITE: recordService(notOffered),
    EXE$SPACE: recordService(notOffered),
    EXE$NXTVOL: recordService(notOffered),
    /** Every operation is complete when it returns, even with ROP=ASY. */
    EXE$WAIT: service(Mode.executive, 1, (frame) => rabOf(frame).status),
    EXE$SETDDIR: service(Mode.executive, 3, setDefault),
    RMS$STALL: procedure(goOnStalled),
    RMS$STALL_OPEN: procedure(goOnOpening),
  },
  start(exec) {
    exec.onRundown((frame, mode) => state.of(frame).runDown(mode));
    const state: State = new PerProcess(exec, () => new OpenBlocks(exec));
    return state;
  },
};
