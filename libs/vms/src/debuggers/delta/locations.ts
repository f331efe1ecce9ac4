// Opening, showing and changing locations. A location stays open, for a new value, until the next command.
import { hex, printable, textOf } from '../../defs';
import { type Routine, S0_BASE } from '../../exec';
import {
  type DebuggedMemory,
  instructionIn,
  MAX_INSTRUCTION_BYTES,
  SAVED_COUNT,
  valueOfBytes,
} from '../control';
import { type DeltaHost, eh } from './host';
import type { DeltaState, Location } from './state';

/** An address this near a base register is shown as an offset from it. */
const BASE_REACH = 0x800;

export class Locations {
  isOpen = false;
  /** Of what was shown last. */
  private lengthBytes: number;

  constructor(
    private readonly host: DeltaHost,
    private readonly state: DeltaState,
  ) {
    this.lengthBytes = state.widthBytes;
  }

  get next(): Location {
    const { location } = this.state;
    return moved(location, location.isProcessorRegister ? 1 : this.lengthBytes);
  }

  get previous(): Location {
    const { location, widthBytes } = this.state;
    return moved(location, location.isProcessorRegister ? -1 : -widthBytes);
  }

  /** The one that the last value points to. */
  get indirect(): Location {
    return { address: this.state.lastValue, pid: this.state.location.pid };
  }

  /** Shows the contents alone, after the address that was typed. */
  *open(location: Location): Routine {
    this.state.location = location;
    yield* this.showContents(location);
    this.isOpen = true;
  }

  /** Shows the address too. */
  *visit(location: Location): Routine {
    yield* this.host.terminal.print(`${this.nameOf(location)}/`);
    yield* this.open(location);
  }

  *showContents(location: Location): Routine {
    const { state } = this;
    const isCode = state.style === 'instruction' && !this.isRegister(location);
    const bytes = yield* this.read(location, isCode ? MAX_INSTRUCTION_BYTES : state.widthBytes);
    if (!isCode && bytes.length < state.widthBytes) eh();
    const instruction = isCode ? (instructionIn(bytes, location.address) ?? eh()) : undefined;
    state.lastValue = valueOfBytes(bytes.subarray(0, state.widthBytes));
    this.lengthBytes = instruction?.length ?? state.widthBytes;
    const data =
      state.style === 'ascii'
        ? printable(textOf(bytes))
        : hex(state.lastValue, 2 * state.widthBytes);
    yield* this.host.terminal.print(`${instruction?.text ?? data} `);
  }

  *store(bytes: Uint8Array): Routine {
    const { host, state } = this;
    const { address, pid } = state.location;
    if (pid !== undefined && !state.mayWriteOthers) eh();
    const isWritten = yield* pid === undefined
      ? this.memoryFor(state.location).write(address, bytes)
      : (host.others ?? eh()).write(pid, address, bytes);
    // Kernel mode may change even the executive's code.
    const kernelMemory = pid === undefined && address >= S0_BASE ? host.kernel?.memory : undefined;
    if (!isWritten && !(yield* (kernelMemory ?? eh()).write(address, bytes))) eh();
  }

  private *read(location: Location, length: number): Routine<Uint8Array> {
    const { address, pid } = location;
    if (pid === undefined) return this.memoryFor(location).read(address, length);
    return yield* (this.host.others ?? eh()).read(pid, address, length);
  }

  private memoryFor({ isProcessorRegister }: Location): DebuggedMemory {
    return isProcessorRegister ? (this.host.kernel?.registers ?? eh()) : this.host.memory;
  }

  private isRegister(location: Location): boolean {
    return location.isProcessorRegister || this.registerNumberOf(location) !== undefined;
  }

  private registerNumberOf({ address, pid }: Location): number | undefined {
    const number = (address - this.host.registers.addressOf(0)) / 4;
    const isSaved = Number.isInteger(number) && number >= 0 && number < SAVED_COUNT;
    return isSaved && pid === undefined ? number : undefined;
  }

  private nameOf(location: Location): string {
    const { address, pid, isProcessorRegister } = location;
    if (isProcessorRegister) return `P${hex(address, 2)}`;
    const register = this.registerNumberOf(location);
    if (register !== undefined)
      return register === SAVED_COUNT - 1 ? 'RF+4' : `R${hex(register, 1)}`;
    const { bases, namingBases } = this.state;
    const base = bases.findIndex(
      (at, number) =>
        namingBases.has(number) && at !== 0 && address >= at && address < at + BASE_REACH,
    );
    const name = base < 0 ? hex(address) : `X${hex(base, 1)}+${hex(address - bases[base], 3)}`;
    return pid === undefined ? name : `${hex(pid)}:${name}`;
  }
}

function moved(location: Location, distance: number): Location {
  return { ...location, address: (location.address + distance) >>> 0 };
}
