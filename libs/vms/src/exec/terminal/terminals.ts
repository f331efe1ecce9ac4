// The node's terminals: OPA0 on the processor's console registers, and TTA0 to TTA63 on a multiplexer
// whose lines the host connects to. Input interrupts, forks, and on a free terminal asks for a login.
import { ConsoleStatus, ConsoleTerminal, Ipr, Mode, Scb } from '@vaxcluster/vax';
import {
  Bugcheck,
  type Ddb,
  DEVICE_CLASS,
  type Pcb,
  SS,
  TERMINAL_UCB,
  type Ucb,
  VmsError,
} from '../../defs';
import type { Terminal, TerminalOptions } from '../../host';
import type { Executive } from '../executive';
import { formatMessage } from '../fao/messages';
import { allocateTo } from '../io/access';
import { RECORD } from '../io/carriage-control';
import { DEV, UCB_STATUS } from '../io/driver';
import { requestDeletion } from '../process/deletion';
import { type Facility, scbHandler, subroutine } from '../routines/facility';
import { ConsoleDialogue, type DialogueScript } from './console-dialogue';
import { BROADCAST_SERVICES, type RelayedBroadcast } from './broadcast';
import { terminalDriver } from './driver';
import type { Session } from './line';
import { TT } from './modes';
import type { Screen } from './screen';
import { TerminalUnit } from './unit';

const LINE_COUNT = 64;
const MULTIPLEXER = { ipl: 21, scbOffset: 0x140 } as const;
/** A terminal that nobody is using is the system's: a reader there would see the next password. */
const SYSTEM_ONLY = 0xfff0;

export interface LoginRequest {
  /** Such as `TTA0`. */
  readonly terminal: string;
  /** Given only when the host has asked for a login without a dialogue. */
  readonly username?: string;
  readonly commands?: readonly string[];
}

export interface RemoteLine extends Terminal {
  /** Holds programs' output, or lets it go on. */
  hold(isBusy: boolean): void;
}

/** Creates the process that will own the terminal, or gives undefined if it cannot. */
export type LoginHandler = (request: LoginRequest) => Pcb | undefined;

export class Terminals {
  /** While this is open, it gets what is typed on OPA0, and the driver does not. */
  diversion: ConsoleDialogue | undefined;
  /** The cluster replaces this. False means that the CI is congested, and nothing was sent. */
  relayBroadcast: (message: RelayedBroadcast) => boolean = () => true;
  /** XDELTA is waiting for a key, which it will take from the console's registers itself. */
  isConsolePolled = false;
  readonly units: TerminalUnit[] = [];
  private readonly multiplexer: Ddb;
  private readonly remoteController: Ddb;
  private readonly operator: TerminalUnit;
  private readonly consoleDevice: ConsoleTerminal;
  private transmitted: number[] = [];
  private loginHandler: LoginHandler | undefined;
  private hasStartedUp = false;

  constructor(private readonly exec: Executive) {
    const { cpu, devices, host } = exec;
    const driver = terminalDriver((address) => this.unitAt(address));
    this.multiplexer = devices.addController('TTA', driver, {
      slotCount: LINE_COUNT,
      interrupt: { scbOffset: MULTIPLEXER.scbOffset, routine: 'DZ$INTINP' },
    });
    const interrupt = { scbOffset: Scb.consoleReceive, routine: 'CON$INTINP' };
    this.remoteController = devices.addController('RTA', driver);
    this.operator = this.addUnit(devices.addController('OPA', driver, { interrupt }), 0);
    this.consoleDevice = new ConsoleTerminal(cpu, (byte) => this.transmitted.push(byte));
    cpu.writeIpr(Ipr.RXCS, ConsoleStatus.INTERRUPT_ENABLE);
    this.operator.line.connect({
      onOutput: (bytes, kind) => {
        for (const byte of bytes) cpu.writeIpr(Ipr.TXDB, byte);
        host.onConsoleOutput(Uint8Array.from(this.transmitted.splice(0)), kind);
      },
    });
  }

  get acceptsLogins(): boolean {
    return this.loginHandler !== undefined && this.hasStartedUp;
  }

  get consoleWantsInput(): boolean {
    const isReading = this.isConsolePolled || this.diversion?.isOpen || this.operator.wantsInput;
    return isReading && this.consoleDevice.pendingInput === 0;
  }

  /** For output that cannot wait for the driver. */
  get consoleScreen(): Screen {
    return this.operator.screen;
  }

  acceptLogins(handler: LoginHandler): void {
    this.loginHandler = handler;
    this.interrupt();
  }

  /** Until the startup procedure has done, whoever wants to log in waits. */
  endStartup(): void {
    this.hasStartedUp = true;
    this.interrupt();
  }

  /** Prints a line on OPA0, from any context. */
  print(text: string): void {
    this.operator.write(text, RECORD);
  }

  /** Shows the prompt on OPA0. Whoever opens a dialogue must see that it gets the keys. */
  openDialogue(script: DialogueScript): ConsoleDialogue {
    return new ConsoleDialogue(this.operator.screen, script);
  }

  typeOnConsole(bytes: Uint8Array): number {
    const count = this.consoleDevice.receive(bytes);
    this.exec.host.wake();
    return count;
  }

  open(session: TerminalOptions): Terminal | undefined {
    const unit = this.freeUnit(this.multiplexer, 0);
    return unit && this.connect(unit, session);
  }

  /** An RTAn, like the terminal on another node whose IO$_SENSEMODE gave `characteristics`. */
  openRemote(characteristics: Uint8Array, session: Session): RemoteLine | undefined {
    const unit = this.freeUnit(this.remoteController, 1);
    if (!unit) return undefined;
    const { line, ucb } = unit;
    const terminal = this.connect(unit, session);
    ucb.memory.writeBytes(
      ucb.address + TERMINAL_UCB.offset.deviceType,
      characteristics.subarray(1),
    );
    ucb.dependent |= TT.REMOTE;
    return Object.assign(terminal, {
      hold(isBusy: boolean): void {
        if (line.isBusy && !isBusy) unit.fork();
        line.isBusy = isBusy;
      },
    });
  }

  /** Undefined for a device that is not a terminal. */
  unitFor({ address }: Ucb): TerminalUnit | undefined {
    return this.units.find(({ ucb }) => ucb.address === address);
  }

  private connect(unit: TerminalUnit, session: Session): Terminal {
    const { line } = unit;
    line.connect(session);
    unit.reset();
    unit.screen.reset();
    unit.ucb.status |= UCB_STATUS.ONLINE;
    this.interrupt();
    // The line may be someone else's by the time an old handle is used.
    const whileConnected = <Result>(act: () => Result): Result | undefined => {
      if (line.session !== session) return undefined;
      this.interrupt();
      return act();
    };
    return {
      name: this.exec.devices.nameOf(unit.ucb),
      get wantsInput(): boolean {
        return line.session === session && unit.wantsInput;
      },
      type: (bytes) => whileConnected(() => line.receive(bytes)) ?? 0,
      endInput: () => void whileConnected(() => (line.hasInputEnded = true)),
      close: () => whileConnected(() => line.connect(undefined)),
    };
  }

  /** The node has stopped. */
  hangUpAll(): void {
    for (const { line } of this.units.filter((unit) => unit !== this.operator)) {
      const { session } = line;
      line.connect(undefined);
      session?.onHangup?.();
    }
  }

  /** Frees the terminal of a process that is being deleted. */
  releaseFrom(pcb: Pcb, finalStatus: number): void {
    for (const unit of this.units.filter(({ ucb }) => ucb.loginPid === pcb.pid)) {
      unit.ucb.loginPid = 0;
      unit.reset();
      if (unit.line.session?.echo === false) unit.screen.finishLine('output');
      unit.line.session?.onLogout?.(finalStatus);
    }
  }

  serviceConsoleInterrupt(): void {
    const { cpu } = this.exec;
    const received: number[] = [];
    while ((cpu.readIpr(Ipr.RXCS) & ConsoleStatus.READY) !== 0) {
      const key = cpu.readIpr(Ipr.RXDB);
      if (this.diversion?.isOpen) this.diversion.type(key);
      else received.push(key);
    }
    this.operator.line.receive(Uint8Array.from(received));
    this.operator.fork();
  }

  serviceMultiplexerInterrupt(): void {
    for (const unit of this.units) {
      if (unit.line.session || unit.ucb.referenceCount > 0 || unit.ucb.ownerPid !== 0) unit.fork();
    }
  }

  /** At fork IPL: acts on whatever has happened on the line. */
  attend(ucbAddress: number): void {
    const unit = this.unitAt(ucbAddress);
    const owner = this.exec.processes.withPid(unit.ucb.loginPid);
    unit.advance();
    if (owner && !unit.line.session) requestDeletion(this.exec, owner);
    if (!owner && unit.ucb.ownerPid === 0 && unit.ucb.referenceCount === 0) this.offerLogin(unit);
  }

  private offerLogin(unit: TerminalUnit): void {
    const { line, ucb } = unit;
    if (!this.loginHandler || !this.hasStartedUp || !line.session) return;
    const isOpening = line.isFirstLogin && unit !== this.operator;
    if (!isOpening && (!unit.hasInput || line.session.commands)) return;
    if (!isOpening) unit.dropFirstKey();
    const { username, commands } = isOpening ? line.session : {};
    line.isFirstLogin = false;
    const pcb = this.loginHandler({ terminal: this.exec.devices.nameOf(ucb), username, commands });
    if (pcb) {
      ucb.loginPid = pcb.pid;
      allocateTo(ucb, pcb, Mode.kernel);
    } else {
      unit.write(formatMessage(SS.NOSLOT), RECORD);
      line.session.onLogout?.(SS.NOSLOT);
    }
  }

  private interrupt(): void {
    this.exec.cpu.requestInterrupt(MULTIPLEXER.ipl, MULTIPLEXER.scbOffset);
    this.exec.host.wake();
  }

  /** Units are made as they are first needed. */
  private freeUnit(ddb: Ddb, firstNumber: number): TerminalUnit | undefined {
    const units = this.units.filter(({ ucb }) => ucb.ddb === ddb.address);
    const free = units.find(
      ({ line, ucb }) =>
        !line.session && ucb.loginPid === 0 && ucb.ownerPid === 0 && ucb.referenceCount === 0,
    );
    if (free || units.length === LINE_COUNT) return free;
    try {
      return this.addUnit(ddb, firstNumber + units.length);
    } catch (error) {
      if (error instanceof VmsError) return undefined;
      throw error;
    }
  }

  private addUnit(ddb: Ddb, number: number): TerminalUnit {
    const ucb = this.exec.devices.addUnit(ddb, number, TERMINAL_UCB, SYSTEM_ONLY);
    ucb.deviceClass = DEVICE_CLASS.TERM;
    ucb.deviceIpl = MULTIPLEXER.ipl;
    ucb.characteristics = DEV.REC | DEV.CCL | DEV.TRM | DEV.AVL | DEV.IDV | DEV.ODV;
    ucb.routine = this.exec.symbol('TTY$ATTEND');
    const unit = new TerminalUnit(this.exec, ucb);
    this.units.push(unit);
    return unit;
  }

  private unitAt(ucbAddress: number): TerminalUnit {
    const unit = this.units.find(({ ucb }) => ucb.address === ucbAddress);
    if (!unit) throw new Bugcheck('INCONSTATE', 'not a terminal UCB');
    return unit;
  }
}

export const terminalFacility: Facility = {
  name: 'TERMINALS',
  routines: {
    CON$INTINP: scbHandler(Scb.consoleReceive, 'interrupt', ({ exec }) =>
      exec.terminals.serviceConsoleInterrupt(),
    ),
    DZ$INTINP: scbHandler(MULTIPLEXER.scbOffset, 'interrupt', ({ exec }) =>
      exec.terminals.serviceMultiplexerInterrupt(),
    ),
    TTY$ATTEND: subroutine(({ exec, registers }) => exec.terminals.attend(registers[5] >>> 0)),
    ...BROADCAST_SERVICES,
  },
  waitingServices: { BRKTHRUW: { service: 'BRKTHRU', statusBlockArgument: 4 } },
};
