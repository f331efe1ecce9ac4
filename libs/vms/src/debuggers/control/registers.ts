// A stopped program's registers: R0 to R15 and then the PSL, in seventeen longwords on the debugger's
// stack. Whatever is deposited there is what the program goes on with.
import { AP, FP, PC, Psl, SP } from '@vaxcluster/vax';
import {
  CALL_FRAME,
  type CallFrame,
  type Frame,
  readSignal,
  registerCountOf,
  type Routine,
} from '../../exec';

export const PSL = 16;
export const SAVED_COUNT = 17;
const MECHANISM_R0 = 12;
const CALLED_BY_CALLS = 0x2000;

export class SavedRegisters {
  private readonly address: number;

  constructor(
    private readonly frame: Frame,
    values: readonly number[] = [...frame.registers, frame.exec.cpu.psl],
  ) {
    this.address = frame.push(...values);
  }

  get pc(): number {
    return this.get(PC);
  }

  addressOf(number: number): number {
    return this.address + 4 * number;
  }

  get(number: number): number {
    return this.frame.memory.readLong(this.addressOf(number));
  }

  set(number: number, value: number): void {
    this.frame.memory.writeLong(this.addressOf(number), value);
  }

  /** With the T bit set, the processor traps after one instruction. */
  trace(isWanted: boolean): void {
    this.set(PSL, (this.get(PSL) & ~(Psl.T | Psl.TP)) | (isWanted ? Psl.T : 0));
  }

  /** Loads the processor, and leaves PC and PSL for an REI on the stack that `sp` points to. */
  load(sp = this.get(SP)): void {
    const values = Array.from({ length: SAVED_COUNT }, (_, number) => this.get(number));
    this.frame.registers.set([...values.slice(0, SP), sp]);
    this.frame.push(values[PC], values[PSL]);
  }

  /** Ends a condition handler by going straight back to the program, past all that called it. */
  *resume(): Routine {
    this.load();
    yield* this.frame.abandonFor('DBG$REI');
  }
}

/** What a condition handler is given, and its own call frame. */
export interface Condition {
  readonly signal: number;
  readonly mechanism: number;
  readonly handlerFp: number;
}

/** For the handler itself. */
export function conditionFor(frame: Frame): Condition {
  const [signal, mechanism] = frame.arguments();
  return { signal, mechanism, handlerFp: frame.registers[FP] >>> 0 };
}

/** For a debugger's start: the SS$_DEBUG that called it into a running program, if one did. */
export function debugSignalFor(frame: Frame): Condition | undefined {
  const [, signal, mechanism, handlerFp] = frame.arguments();
  return handlerFp === undefined ? undefined : { signal, mechanism, handlerFp };
}

/** From the status to the PSL. */
export function signalValues({ memory }: Frame, { signal }: Condition): number[] {
  return readSignal(memory, signal);
}

/** Where SP will stand when the procedure has returned. */
function spAfter({ memory }: Frame, callFrame: CallFrame): number {
  const { address, savedMask } = callFrame;
  const end =
    address + CALL_FRAME.lengthBytes + 4 * registerCountOf(savedMask) + (savedMask >>> 14);
  return savedMask & CALLED_BY_CALLS ? end + 4 + 4 * memory.readByte(end) : end;
}

/** LIB$SIGNAL's own call frame lies just above its signal array. A hardware exception has none. */
export function signallerOf(frame: Frame, condition: Condition): CallFrame | undefined {
  const { memory } = frame;
  const values = signalValues(frame, condition);
  const above = CALL_FRAME.at(memory, condition.signal + 4 + 4 * values.length);
  const isSignaller =
    memory.canRead(above.address, CALL_FRAME.lengthBytes) &&
    above.savedPc === values.at(-2) &&
    above.savedFp === CALL_FRAME.at(memory, condition.handlerFp).savedFp;
  return isSignaller ? above : undefined;
}

/** The registers as they were when a condition was signalled. R2 to R11 have not been touched since. */
export function registersAt(frame: Frame, condition: Condition): SavedRegisters {
  const { memory } = frame;
  const signal = signalValues(frame, condition);
  const handler = CALL_FRAME.at(memory, condition.handlerFp);
  const signaller = signallerOf(frame, condition);
  const values = [...frame.registers.subarray(0, PC), ...signal.slice(-2)];
  values[0] = memory.readLong(condition.mechanism + MECHANISM_R0);
  values[1] = memory.readLong(condition.mechanism + MECHANISM_R0 + 4);
  values[AP] = (signaller ?? handler).savedAp;
  values[FP] = handler.savedFp;
  values[SP] = signaller ? spAfter(frame, signaller) : condition.signal + 4 + 4 * signal.length;
  return new SavedRegisters(frame, values);
}
