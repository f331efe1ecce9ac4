// What a TypeScript routine sees of the machine: its arguments, its caller's memory, its own stack,
// and the ways to call VAX code, to wait, and to leave.
import { AP, FP, Ipr, Mode, PC, SP } from '@vaxcluster/vax';
import { bytesOf, IPL, PCB, type Pcb, PCB_STATUS_BITS, STATE } from '../../defs';
import type { Executive } from '../executive';
import { STACK_BASES } from '../memory/control-region';
import type { ProcessSpace } from '../memory/process-space';
import type { Routine } from './facility';
import { makePsl } from './psl';

/**
 * A number is passed by value, a string by descriptor, and bytes by reference or by descriptor.
 * Bytes are copied back after the call, which is how results come out.
 */
export type Argument = number | string | Uint8Array | { readonly describe: Uint8Array };

/** An address, or a global symbol of the system image. */
export type Target = number | string;

const TEXT_DESCRIPTOR = 0x010e0000;
const VOLATILE_REGISTERS = [0, 1, 2, 3, 4, 5];

export class Frame {
  readonly registers: Int32Array;
  /** The access mode in which the routine runs. */
  readonly mode: number;
  /** The process's address space, with the rights of `callerMode`. */
  readonly memory: ProcessSpace;
  /** For the dispatcher: where SP will stand at the next resumption, if not where it stands now. */
  resumeSp: number | undefined = undefined;
  hasLeft = false;
  private readonly argumentPointer: number;

  /** `callerMode` differs from `mode` only in a service entered by CHMK or CHME. */
  constructor(
    readonly exec: Executive,
    readonly callerMode: number,
    private readonly leastArgumentCount = 0,
  ) {
    this.registers = exec.cpu.r;
    this.mode = exec.cpu.mode;
    this.memory = exec.processSpace[callerMode];
    this.argumentPointer = this.registers[AP] >>> 0;
  }

  get pcb(): Pcb {
    return this.exec.scheduler.current;
  }

  get argumentCount(): number {
    return this.memory.readByte(this.argumentPointer);
  }

  /** Counting from 0, unsigned. An argument that was left off reads as 0. */
  argument(index: number): number {
    if (index >= this.argumentCount) return 0;
    return this.memory.readLong(this.argumentPointer + 4 + 4 * index);
  }

  arguments(): number[] {
    const { memory, argumentCount, argumentPointer } = this;
    // The caller can shorten its list after it has been counted.
    const values = new Array<number>(Math.max(argumentCount, this.leastArgumentCount));
    for (let index = 0; index < values.length; index++)
      values[index] = index < argumentCount ? memory.readLong(argumentPointer + 4 + 4 * index) : 0;
    return values;
  }

  /** An access mode argument, which can never be more privileged than the caller. */
  maximizedMode(requested: number): number {
    return Math.max(requested & 3, this.callerMode);
  }

  hasPrivilege(bit: number): boolean {
    const address = this.pcb.address + PCB.offset.privileges + (bit >>> 3);
    return ((this.exec.memory.readByte(address) >>> (bit & 7)) & 1) === 1;
  }

  /** Copies bytes to the stack, where they stay until the routine returns. Gives their address. */
  allocate(bytes: Uint8Array): number {
    const address = this.reserve((bytes.length + 3) & ~3);
    this.stack.writeBytes(address, bytes);
    return address;
  }

  /** Pushes longwords so that the first ends on top of the stack. Gives its address. */
  push(...values: readonly number[]): number {
    const address = this.reserve(4 * values.length);
    const { stack } = this;
    for (let index = 0; index < values.length; index++)
      stack.writeLong(address + 4 * index, values[index]);
    return address;
  }

  pop(): number {
    const value = this.stack.readLong(this.registers[SP] >>> 0);
    this.registers[SP] += 4;
    return value;
  }

  /** Calls a procedure or system service as any program would, and gives its R0. */
  *call(target: Target, ...args: readonly Argument[]): Routine<number> {
    const entrySp = this.registers[SP];
    const values = args.map((argument) => this.pass(argument));
    this.push(values.length, ...values);
    this.registers[1] = this.addressOf(target);
    yield* this.suspend('EXE$CALL_OUT', this.registers[SP]);
    args.forEach((argument, index) => this.copyBack(argument, values[index]));
    this.registers[SP] = entrySp;
    return this.registers[0] >>> 0;
  }

  /** Calls a procedure with an argument list that is already in memory, and gives its R0. */
  *callg(target: Target, argumentList: number): Routine<number> {
    this.registers[0] = argumentList;
    this.registers[1] = this.addressOf(target);
    yield* this.suspend('EXE$CALLG_OUT', this.registers[SP]);
    return this.registers[0] >>> 0;
  }

  /** Calls a subroutine with the registers as they are, and gives its R0. */
  *enter(target: Target): Routine<number> {
    const entrySp = this.registers[SP];
    this.push(this.exec.symbol('EXE$REENTER'));
    yield* this.suspend(target, entrySp);
    return this.registers[0] >>> 0;
  }

  /** Calls a subroutine with R3 to R5 loaded, and gives its R5. R0 to R5 are put back afterwards. */
  *jsb(target: Target, r3: number, r4: number, r5: number): Routine<number> {
    const { registers } = this;
    const saved = VOLATILE_REGISTERS.map((number) => registers[number]);
    registers[3] = r3;
    registers[4] = r4;
    registers[5] = r5;
    yield* this.enter(target);
    const result = registers[5] >>> 0;
    for (const number of VOLATILE_REGISTERS) registers[number] = saved[number];
    return result;
  }

  /** Lets pending interrupts and ASTs in, at no charge. */
  *pause(): Routine {
    yield* this.suspend('EXE$REENTER', this.registers[SP]);
  }

  /** Stops the processor until an interrupt is requested. */
  *idle(): Routine {
    this.exec.cpu.idle();
    yield* this.pause();
  }

  /**
   * Waits in kernel mode in MWAIT. It may end early, so test the condition in a loop. At IPL$_ASTDEL
   * no AST, and so no deletion, can break in.
   */
  *waitForResource(resource: number, ipl: number = IPL.ASTDEL): Routine {
    this.pcb.waitMask = resource;
    yield* this.wait(STATE.MWAIT, ipl);
  }

  /** The same, in any wait state. */
  *wait(state: number, ipl: number = IPL.ASTDEL): Routine {
    const { cpu, scheduler } = this.exec;
    const entryIpl = cpu.ipl;
    const entrySp = this.registers[SP];
    this.push(this.exec.symbol('EXE$REENTER'), makePsl(Mode.kernel, ipl, this.callerMode));
    scheduler.beginWait(state);
    yield* this.suspend('SCH$WAITL', entrySp);
    cpu.writeIpr(Ipr.IPL, entryIpl);
  }

  /** False once the process has asked, by $SETRWM, for an error in place of a resource wait. */
  get waitsForResources(): boolean {
    return (this.pcb.status & (1 << PCB_STATUS_BITS.SSRWAIT)) === 0;
  }

  /** Ends a kernel service that lacks a resource: by {@link waitAndRetry}, or else with `status`. */
  retryWhenAvailable(resource: number, status: number): number | void {
    if (!this.waitsForResources) return status;
    this.pcb.waitMask = resource;
    this.waitAndRetry(STATE.MWAIT);
  }

  /**
   * Ends a kernel service by waiting as if it had not yet been called: in the caller's mode, just
   * before the CHMK. ASTs can then be delivered, and afterwards the service tests its condition anew.
   */
  waitAndRetry(state: number): void {
    this.exec.scheduler.beginWait(state);
    this.jump('SCH$WAIT_AND_RETRY');
  }

  /** Goes on at `target` instead of returning. The routine must end without yielding again. */
  jump(target: Target): void {
    this.registers[PC] = this.addressOf(target);
    this.hasLeft = true;
  }

  /** Like {@link jump}, but by REI to `mode`, which cannot be an inner one. */
  leaveFor(target: Target, mode: number): void {
    this.push(this.addressOf(target), makePsl(mode));
    this.jump('EXE$REI');
  }

  /** Like {@link jump}, from any depth of nested routines: none of them runs again. */
  *abandonFor(target: Target): Routine {
    yield* this.suspend(target, this.registers[SP]);
  }

  /** Throws away everything on this mode's stack, and with it every suspended routine. */
  emptyStack(): void {
    this.registers[SP] = STACK_BASES[this.mode];
    this.registers[FP] = 0;
  }

  private get stack(): ProcessSpace {
    return this.exec.processSpace[this.mode];
  }

  private *suspend(target: Target, resumeSp: number): Routine {
    this.registers[PC] = this.addressOf(target);
    this.resumeSp = resumeSp;
    yield;
  }

  private addressOf(target: Target): number {
    return typeof target === 'number' ? target : this.exec.symbol(target);
  }

  private reserve(sizeBytes: number): number {
    const address = (this.registers[SP] - sizeBytes) >>> 0;
    if (this.mode === Mode.user) this.exec.addressSpaces.growUserStack(address);
    this.registers[SP] = address;
    return address;
  }

  private pass(argument: Argument): number {
    if (typeof argument === 'number') return argument;
    if (typeof argument === 'string') return this.pass({ describe: bytesOf(argument) });
    if (!('describe' in argument)) return this.allocate(argument);
    return this.push(TEXT_DESCRIPTOR | argument.describe.length, this.allocate(argument.describe));
  }

  private copyBack(argument: Argument, address: number): void {
    if (typeof argument !== 'object') return;
    if ('describe' in argument) this.copyBack(argument.describe, this.stack.readLong(address + 4));
    else argument.set(this.stack.readBytes(address, argument.length));
  }
}
