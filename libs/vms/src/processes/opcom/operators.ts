// Where OPCOM's messages go: this node's operator terminals, each for the classes that it has enabled,
// and OPERATOR.LOG for all. OPA0 starts with every class. Any other terminal loses its own at hang-up.
import { ALL_OPERATOR_CLASSES, BROADCAST_CLASS, OPERATOR_CLASS_BITS, VmsError } from '../../defs';
import { broadcast, fao, formatMessage, type Frame, type Routine } from '../../exec';
import { changeLog, type NodeLog, withText } from '../../files';
import { sendToPeers } from './peers';

export const CONSOLE = 'OPA0';
const LOG: NodeLog = { directory: 'SYSMGR', name: 'OPERATOR.LOG', heading: '' };
const CENTRAL = 1 << OPERATOR_CLASS_BITS.CENTRAL;

interface Operator {
  readonly classes: number;
  readonly isStillThere: () => boolean;
}

const forLog = (message: string): string => `${message.replaceAll('\r\n', '\n')}\n\n`;

export class Operators {
  /** By terminal, such as `TTA0`. */
  private readonly enabled = new Map<string, Operator>([
    [CONSOLE, { classes: ALL_OPERATOR_CLASSES, isStillThere: () => true }],
  ]);
  private isLogging = false;
  private hasLogFailed = false;
  /** What the log is to be given when OPCOM next has nothing else to do. */
  unlogged = '';

  constructor(private readonly frame: Frame) {}

  /** As messages name it. */
  nameOf(terminal: string): string {
    return `_${this.frame.exec.parameters.SCSNODE}$${terminal}:`;
  }

  classesOf(terminal: string): number {
    if (!this.enabled.get(terminal)?.isStillThere()) this.enabled.delete(terminal);
    return this.enabled.get(terminal)?.classes ?? 0;
  }

  /** A temporary operator lasts only until its process logs out. False if there is no such terminal. */
  setClasses(terminal: string, classes: number, isTemporary: boolean): boolean {
    const { terminals, devices } = this.frame.exec;
    const unit = terminals.units.find(({ ucb }) => devices.nameOf(ucb) === terminal);
    if (!unit?.line.session) return false;
    const [{ session }, { loginPid }] = [unit.line, unit.ucb];
    const isStillThere = (): boolean =>
      unit.line.session === session && (!isTemporary || unit.ucb.loginPid === loginPid);
    this.enabled.set(terminal, { classes, isStillThere });
    return true;
  }

  terminalsFor(classes: number): string[] {
    return [...this.enabled.keys()].filter((name) => (this.classesOf(name) & classes) !== 0);
  }

  withHeader(text: string): string {
    return `${fao('%%%%%%%%%%%  OPCOM  !%D  %%%%%%%%%%%', this.frame.exec.timers.now)}\r\n${text}`;
  }

  /** Neither logs it nor adds a header. */
  show(terminals: readonly string[], message: string): void {
    for (const terminal of terminals)
      broadcast(this.frame.exec, { terminal }, `${message}\r\n`, { sender: BROADCAST_CLASS.OPCOM });
  }

  log(message: string): void {
    if (this.isLogging) this.unlogged += forLog(message);
  }

  tellHere(classes: number, message: string): void {
    this.show(this.terminalsFor(classes), message);
    this.log(message);
  }

  tellEverywhere(classes: number, text: string): void {
    const message = this.withHeader(text);
    this.tellHere(classes, message);
    sendToPeers(this.frame.exec, { type: 'display', classes, text: message });
  }

  /** Starts a new version. Tells whether it could. */
  *openLog(terminal: string): Routine<boolean> {
    yield* this.closeLog(terminal);
    let message = '';
    const opening = `Logfile has been initialized by operator ${this.nameOf(terminal)}`;
    this.isLogging = true;
    yield* this.write((name) => {
      message = this.withHeader(`${opening}\r\nLogfile is ${name}`);
      return forLog(message);
    }, true);
    if (!this.hasLogFailed)
      this.show([...new Set([terminal, ...this.terminalsFor(CENTRAL)])], message);
    return !this.hasLogFailed;
  }

  *closeLog(terminal: string): Routine {
    if (!this.isLogging) return;
    this.tellHere(
      CENTRAL,
      this.withHeader(`Logfile was closed by operator ${this.nameOf(terminal)}`),
    );
    yield* this.flushLog();
    this.isLogging = false;
  }

  *flushLog(): Routine {
    const text = this.unlogged;
    this.unlogged = '';
    if (text !== '') yield* this.write(() => text);
  }

  /** Each spell of failure is shown once. */
  private *write(textFor: (name: string) => string, isNew = false): Routine {
    try {
      yield* changeLog(this.frame, LOG, (bytes, name) => withText(bytes, textFor(name)), isNew);
      this.hasLogFailed = false;
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      const message = this.withHeader(
        `Error writing ${LOG.name}\r\n${formatMessage(error.status)}`,
      );
      if (!this.hasLogFailed) this.show(this.terminalsFor(CENTRAL), message);
      this.hasLogFailed = true;
    }
  }
}
