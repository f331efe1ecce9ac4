// XDELTA: DELTA's commands for the whole node. If the boot flags ask for it, it takes the SCB's
// breakpoint and trace vectors. At a stop it polls the console at IPL 31, so nothing else runs, not even
// the clock, and to the rest of the cluster the node is the same as a paused one.
import { ConsoleStatus, Ipr, Mode, PC, Scb, SP } from '@vaxcluster/vax';
import { BOOT_FLAG, IPL } from '../../defs';
import {
  currentModeOf,
  entryPoint,
  type Executive,
  type Facility,
  type Frame,
  iplOf,
  isOnInterruptStack,
  type Routine,
  S0_BASE,
} from '../../exec';
import { atOnce, canHoldTrap, SavedRegisters, Traps } from '../control';
import { isUnderDelta } from './delta';
import type { DeltaTerminal } from './host';
import { kernelAccess } from './kernel-memory';
import { DeltaState } from './state';
import { Stop } from './stops';
import wake from './wake.mar';

const WAKE_IPL = 5;
const NOP = 0x01;
const MAX_TYPED_AHEAD = 4096;
const BASES = { 4: 'SCH$GL_CURPCB', 5: 'SCH$GL_PCBVEC' };

class Xdelta extends DeltaState {
  readonly systemTraps = new Traps();
  /** A breakpoint below system space belongs to the process that was current when it was set. */
  readonly owners = new Map<number, number>();
  /** By PID. */
  readonly processTraps = new Map<number, Traps>();
  /** The process whose next trace trap is XDELTA's, whatever its mode. */
  tracedPid: number | undefined;
  /** Taken from the console at once, or the terminal driver would get them during a step. */
  typedAhead = '';

  /** For when a process's image has gone. */
  forget(pid: number): void {
    this.processTraps.delete(pid);
    for (const [number, { address }] of this.breakpoints)
      if (this.owners.get(address) === pid) this.breakpoints.delete(number);
    for (const [address, owner] of this.owners) if (owner === pid) this.owners.delete(address);
  }

  trapsFor({ scheduler }: Executive, address: number): Traps {
    if (address >= S0_BASE) return this.systemTraps;
    const traps = this.processTraps.get(scheduler.current.pid) ?? new Traps();
    this.processTraps.set(scheduler.current.pid, traps);
    return traps;
  }
}

function consoleOf(frame: Frame, xdelta: Xdelta): DeltaTerminal {
  const { cpu, terminals } = frame.exec;
  const screen = terminals.consoleScreen;
  const receive = (): void => {
    const isReady = (): boolean => (cpu.readIpr(Ipr.RXCS) & ConsoleStatus.READY) !== 0;
    while (xdelta.typedAhead.length < MAX_TYPED_AHEAD && isReady())
      xdelta.typedAhead += String.fromCharCode(cpu.readIpr(Ipr.RXDB));
  };
  return {
    *readKey(): Routine<string> {
      terminals.isConsolePolled = true;
      for (receive(); xdelta.typedAhead === ''; receive()) yield* frame.idle();
      terminals.isConsolePolled = false;
      const key = xdelta.typedAhead[0];
      xdelta.typedAhead = xdelta.typedAhead.slice(1);
      if (key === '\r') screen.endLine('echo');
      else if (/[ -~]/.test(key)) screen.send(key, 'echo');
      return key;
    },
    skipReturn(): Routine {
      receive();
      xdelta.typedAhead = xdelta.typedAhead.replace(/^\r/, '');
      return atOnce(undefined);
    },
    print: (text) => atOnce(screen.send(text, 'output')),
    endLine: () => atOnce(screen.endLine('output')),
  };
}

function stopAt(frame: Frame, xdelta: Xdelta, registers: SavedRegisters): Stop {
  const { exec } = frame;
  const kernel = kernelAccess(exec.cpu);
  const { memory } = kernel;
  const { pid } = exec.scheduler.current;
  const host = {
    terminal: consoleOf(frame, xdelta),
    memory,
    registers,
    kernel,
    claimTrap(address: number): Routine<boolean> {
      if (address < S0_BASE) xdelta.owners.set(address, pid);
      return canHoldTrap(memory, address);
    },
    *placeTraps(addresses: readonly number[]): Routine {
      const wanted = addresses.filter((address) => (xdelta.owners.get(address) ?? pid) === pid);
      for (const traps of [xdelta.trapsFor(exec, 0), xdelta.systemTraps]) {
        const own = wanted.filter((address) => xdelta.trapsFor(exec, address) === traps);
        yield* traps.place(memory, own);
      }
    },
  };
  return new Stop(host, xdelta);
}

/** Any trap in kernel mode is XDELTA's, unless the process is under DELTA and could be served by it. */
function isOwn({ exec }: Frame, xdelta: Xdelta, kind: string, pc: number, psl: number): boolean {
  const isExpected =
    kind === 'break'
      ? xdelta.trapsFor(exec, pc).has(pc) || pc === exec.symbol('INI$BRK')
      : xdelta.tracedPid === exec.scheduler.current.pid;
  if (isExpected || currentModeOf(psl) !== Mode.kernel) return isExpected;
  return isOnInterruptStack(psl) || iplOf(psl) > IPL.ASTDEL || !isUnderDelta(exec, Mode.kernel);
}

function* handleTrap(frame: Frame, xdelta: Xdelta, kind: 'break' | 'trace'): Routine {
  const { cpu, scheduler } = frame.exec;
  const [pc, psl] = [frame.pop(), frame.pop()];
  if (!isOwn(frame, xdelta, kind, pc, psl)) {
    frame.push(pc, psl);
    return frame.jump(kind === 'break' ? 'EXE$BREAK' : 'EXE$TBIT');
  }
  cpu.writeIpr(Ipr.IPL, IPL.POWER);
  const mode = currentModeOf(psl);
  const ownSp = frame.registers[SP];
  const values = [...frame.registers.subarray(0, PC), pc, psl];
  if (mode !== Mode.kernel) values[SP] = cpu.readIpr(Ipr.KSP + mode);
  const registers = new SavedRegisters(frame, values);
  const stop = stopAt(frame, xdelta, registers);
  xdelta.tracedPid = undefined;
  if (kind === 'trace' && !xdelta.isStepping) yield* stop.passOn();
  else if (yield* stop.prepare(yield* stop.converse(kind)))
    xdelta.tracedPid = scheduler.current.pid;
  if (mode !== Mode.kernel) cpu.writeIpr(Ipr.KSP + mode, registers.get(SP));
  registers.load(mode === Mode.kernel ? undefined : ownSp);
}

function load(exec: Executive, xdelta: Xdelta): void {
  const { cpu } = exec;
  const setVector = (offset: number, routine: string): void =>
    cpu.memory.writeLong(cpu.readIpr(Ipr.SCBB) + offset, exec.symbol(routine));
  setVector(Scb.breakpoint, 'XDELBPT');
  setVector(Scb.trace, 'XDELTBIT');
  xdelta.breakpoints.set(1, { address: exec.symbol('INI$BRK'), isPermanent: true });
  for (const [base, name] of Object.entries(BASES)) xdelta.bases[Number(base)] = exec.symbol(name);
  exec.onRundown(({ pcb }) => xdelta.forget(pcb.pid));
}

export const xdeltaFacility: Facility<Xdelta> = {
  name: 'XDELTA',
  sources: [wake],
  scbEntries: [[Scb.softwareInterrupt + 4 * WAKE_IPL, 'INI$MASTERWAKE', 'interrupt']],
  routines: {
    XDELBPT: entryPoint((frame, xdelta) => handleTrap(frame, xdelta, 'break')),
    XDELTBIT: entryPoint((frame, xdelta) => handleTrap(frame, xdelta, 'trace')),
  },
  start(exec) {
    const xdelta = new Xdelta();
    if (exec.bootFlags & BOOT_FLAG.DEBUG) load(exec, xdelta);
    else exec.memory.writeByte(exec.symbol('INI$BRK'), NOP);
    return xdelta;
  },
};
