// One terminal. Keys go from the line to the type-ahead buffer to the read in progress. Output goes
// to the host at once, unless Ctrl/S holds it. Guarded by the terminal's fork IPL.
import {
  DEVICE_MESSAGE,
  FKB,
  type Irp,
  SS,
  TERMINAL_TYPE,
  TERMINAL_UCB,
  type TerminalUcb,
  textOf,
  UCB,
} from '../../defs';
import type { Executive } from '../executive';
import { bufferedOutput } from '../io/buffers';
import { completeRequest } from '../io/completion';
import { isFrom, UCB_STATUS } from '../io/driver';
import { fork } from '../io/fork';
import { hasModifier, IO_MODIFIER } from '../io/functions';
import { requestsIn } from '../io/requests';
import { cancelIn } from '../io/unit-queue';
import { sendDeviceMessage } from '../mailbox/messages';
import { initQueue, isQueueEmpty, removeFromQueue } from '../queue';
import { KEY } from './keys';
import { type Discipline, Line } from './line';
import { hasMode, hasMode2, TT, TT2 } from './modes';
import { Reader } from './reader';
import { OUTPUT_KINDS, Screen } from './screen';
import { actOnKey, AST_LISTS, astList } from './special-keys';
import { TypeAhead } from './type-ahead';

const WIDTH = 80;
/** After this many, a flood of input lets the rest of the machine have a turn. */
const STEPS_PER_FORK = 256;
const CYCLES_PER_STEP = 20;

export class TerminalUnit {
  readonly line = new Line(() => this.discipline);
  readonly screen: Screen;
  readonly typeAhead: TypeAhead;
  readonly reader: Reader;
  readonly writeQueue: number;

  constructor(
    readonly exec: Executive,
    readonly ucb: TerminalUcb,
  ) {
    this.screen = new Screen(ucb, this.line);
    this.typeAhead = new TypeAhead(exec, ucb);
    this.reader = new Reader(exec, ucb, this);
    this.writeQueue = ucb.address + TERMINAL_UCB.offset.writeQueue;
    initQueue(exec.memory, this.writeQueue);
    this.reset();
  }

  get echoes(): boolean {
    return this.line.session?.echo !== false;
  }

  /** A host that wants no echo is sending finished lines, in which control characters are text. */
  get discipline(): Discipline {
    const { ucb } = this;
    if (hasMode(ucb, TT.PASSALL) || hasMode2(ucb, TT2.PASTHRU)) return 'raw';
    if (!this.echoes) return 'script';
    return hasMode2(ucb, TT2.EDITING) ? 'editing' : 'plain';
  }

  /** Whether a person may be watching, as opposed to a program that runs commands and keeps the text. */
  get isWatched(): boolean {
    return this.echoes && !this.line.session?.commands && !this.line.hasInputEnded;
  }

  get holdsOutput(): boolean {
    return this.ucb.isStopped || this.line.isBusy;
  }

  get hasHeldWrites(): boolean {
    return !isQueueEmpty(this.exec.memory, this.writeQueue);
  }

  get hasInput(): boolean {
    return !this.typeAhead.isEmpty || this.line.pendingBytes > 0;
  }

  get wantsInput(): boolean {
    return this.ucb.currentIrp !== 0 && !this.hasInput && !this.line.hasInputEnded;
  }

  /** Leaves nothing of one user's for the next. */
  reset(): void {
    const { ucb } = this;
    this.typeAhead.purge();
    ucb.deviceType = TERMINAL_TYPE.VT100;
    ucb.bufferBytes = WIDTH;
    ucb.dependent = this.exec.parameters.TTY_DEFCHAR;
    ucb.dependent2 = this.exec.parameters.TTY_DEFCHAR2;
    ucb.isStopped = ucb.isDiscarding = false;
    ucb.lastLine = '';
    ucb.refusedBroadcasts = 0n;
    this.flushWrites();
  }

  /** Drops the Return that asked for a login, which is not meant as the user name. */
  dropFirstKey(): void {
    if (!this.typeAhead.isEmpty) this.typeAhead.take();
  }

  fork(): void {
    fork(this.exec, FKB.at(this.ucb.memory, this.ucb.address));
  }

  /** Output breaks into a read, whose line is then shown again. */
  write(text: string, control: number, { mayWrap = true, refreshes = true } = {}): void {
    const read = this.reader.active;
    if (read) this.screen.finishLine('echo');
    this.screen.write(text, control, mayWrap);
    if (read && refreshes) this.reader.redisplay(read);
  }

  /** The screen may have been off too, so a read shows its prompt and its line again. */
  recoverPower(): void {
    const read = this.reader.active;
    if (read) this.reader.redisplay(read);
  }

  /** Carries out a program's write, unless Ctrl/O is discarding output. */
  performWrite(irp: Irp, text: string): void {
    if (hasModifier(irp, IO_MODIFIER.CANCTRLO)) this.ucb.isDiscarding = false;
    if (this.ucb.isDiscarding) return completeRequest(this.exec, irp, SS.CONTROLO);
    const mayWrap = !hasModifier(irp, IO_MODIFIER.NOFORMAT);
    // SET HOST passes on what another node's driver has already formatted, and P4 says what it is.
    if (hasModifier(irp, IO_MODIFIER.EXTEND))
      this.screen.send(text, OUTPUT_KINDS.at(irp.carriageControl) ?? 'output');
    else this.write(text, irp.carriageControl, { mayWrap });
    completeRequest(this.exec, irp, SS.NORMAL, text.length);
  }

  /** Carries out the writes that Ctrl/S held, or with a status ends them undone. */
  flushWrites(status?: number): void {
    const { exec } = this;
    if (!this.hasHeldWrites) return;
    for (const irp of requestsIn(exec, this.writeQueue)) {
      removeFromQueue(exec.memory, irp.address);
      if (status === undefined) this.performWrite(irp, textOf(bufferedOutput(exec, irp)));
      else completeRequest(exec, irp, status);
    }
  }

  /** Moves input along, as far as it will go. */
  advance(): void {
    for (let steps = 0; steps < STEPS_PER_FORK; steps++) {
      if (!this.serveRead() && !this.takeFromLine() && !this.giveUpWaiting()) return;
      this.exec.cpu.charge(CYCLES_PER_STEP);
    }
    this.fork();
  }

  timeOut(): void {
    const read = this.reader.active;
    if (read) this.reader.finish(read.irp, SS.TIMEOUT);
    this.advance();
  }

  cancel(pid: number, channel: number): void {
    const { reader, ucb } = this;
    for (const read of reader.all().filter((irp) => isFrom(irp, pid, channel)))
      reader.finish(read, read.address === ucb.currentIrp ? SS.ABORT : SS.CANCEL);
    cancelIn(this.exec, this.writeQueue, pid, channel);
    for (const list of AST_LISTS) astList(this, list).cancel(pid, channel);
    this.advance();
  }

  /** Sends a message to the mailbox that came with a channel. False if it was not sent. */
  notify(type: number, more = ''): boolean {
    const { exec, ucb } = this;
    if (ucb.associatedMailbox === 0) return false;
    const mailbox = UCB.at(exec.memory, ucb.associatedMailbox);
    return sendDeviceMessage(exec, mailbox, type, ucb, more) === SS.NORMAL;
  }

  private serveRead(): boolean {
    if (this.holdsOutput) return false;
    this.flushWrites();
    const read = this.reader.active;
    if (!read) return this.reader.startNext();
    if (this.typeAhead.isEmpty) return false;
    this.reader.accept(read, this.typeAhead.take());
    return true;
  }

  /** What does not fit in the type-ahead buffer stays in the line, as flow control would keep it. */
  private takeFromLine(): boolean {
    const { ucb, line } = this;
    const key = line.peek();
    if (key === undefined) return false;
    const isUnasked = ucb.currentIrp === 0 && ucb.ownerPid !== 0;
    if (!actOnKey(this, key) && !(isUnasked && hasMode(ucb, TT.NOTYPEAHD))) {
      if (!this.typeAhead.put(key))
        return ucb.isStopped && line.extract(KEY.controlQ) && this.resumeOutput();
      if (isUnasked && !ucb.hasAnnouncedInput && !hasMode(ucb, TT.MBXDSABL))
        ucb.hasAnnouncedInput = this.notify(DEVICE_MESSAGE.TRMUNSOLIC);
    }
    line.drop();
    return true;
  }

  /** With no key to be had: ends whatever is waiting for one that will not come. */
  private giveUpWaiting(): boolean {
    const { ucb, line, reader } = this;
    if (!line.session && (ucb.status & UCB_STATUS.ONLINE) !== 0) {
      ucb.status &= ~UCB_STATUS.ONLINE;
      this.notify(DEVICE_MESSAGE.TRMHANGUP);
    }
    if (ucb.isStopped) return (!line.session || line.hasInputEnded) && this.resumeOutput();
    const read = reader.active;
    if (!read || line.isBusy) return false;
    line.session?.onStarved?.();
    if (!line.session) reader.finish(read.irp, SS.HANGUP);
    else if (line.hasInputEnded)
      reader.terminate(read, String.fromCharCode(KEY.controlZ), SS.ENDOFFILE);
    else return reader.endIfImpatient(read);
    return true;
  }

  private resumeOutput(): true {
    this.ucb.isStopped = false;
    return true;
  }
}
