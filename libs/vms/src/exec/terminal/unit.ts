// One terminal's reads: prompting, echo, line editing, terminators and the interrupt keys. The read
// at the head of the UCB's queue is the active one. Guarded by the terminal's fork IPL.
import {
  ACB,
  BUFIO,
  IRP,
  type Irp,
  PRI,
  SS,
  textOf,
  UCB,
  type TerminalUcb,
  upcase,
} from '../../defs';
import type { Executive } from '../executive';
import { completeRequest } from '../io/completion';
import { IO_MODIFIER } from '../io/functions';
import { firstInQueue, insertLast, queueEntries, removeFromQueue } from '../queue';
import { isInterruptKey, KEY } from './keys';
import { Line } from './line';
import { Screen } from './screen';
import { TypeAhead } from './type-ahead';

const RUB_OUT = '\b \b';
const ONE_TERMINATOR = 1 << 16;
const isUtf8Continuation = (key: number): boolean => (key & 0xc0) === 0x80;

export type InterruptAst = 'controlYAsts' | 'controlCAsts';

export class TerminalUnit {
  readonly line = new Line();
  readonly screen: Screen;
  private readonly typeAhead: TypeAhead;
  private readonly queue: number;

  constructor(
    private readonly exec: Executive,
    readonly ucb: TerminalUcb,
  ) {
    this.screen = new Screen(ucb, this.line);
    this.typeAhead = new TypeAhead(exec, ucb);
    this.queue = ucb.address + UCB.offset.ioQueue;
  }

  get hasInput(): boolean {
    return !this.typeAhead.isEmpty || this.line.pendingBytes > 0;
  }

  get wantsInput(): boolean {
    return this.ucb.currentIrp !== 0 && !this.hasInput && !this.line.hasInputEnded;
  }

  purge(): void {
    this.typeAhead.purge();
  }

  /** Drops the Return that asked for a login, which is not meant as the user name. */
  dropFirstKey(): void {
    if (!this.typeAhead.isEmpty) this.typeAhead.take();
  }

  queueRead(irp: Irp): void {
    if ((irp.func & IO_MODIFIER.PURGE) !== 0) this.purge();
    insertLast(this.exec.memory, this.queue, irp.address);
    this.advance();
  }

  /** A write breaks into a read, whose line is then shown again. */
  write(text: string, control: number): void {
    const read = this.activeRead;
    if (read) this.screen.finishLine('echo');
    this.screen.write(text, control);
    if (!read) return;
    this.screen.finishLine('echo');
    if (this.echoes) this.screen.send(this.promptOf(read), 'echo');
    this.echo(read, this.typedSoFar(read));
  }

  /** Moves input from the line to the type-ahead buffer to the reads, as far as it will go. */
  advance(): void {
    for (this.drainLine(); this.activate(); this.drainLine()) {
      const read = this.activeRead;
      if (!read) return;
      if (read.bytesDone >= read.byteCount) this.finish(read, SS.NORMAL);
      else if (!this.typeAhead.isEmpty) this.accept(read, this.typeAhead.take());
      else if (!this.line.session) this.finish(read, SS.HANGUP);
      else if (this.line.hasInputEnded) this.terminate(read, KEY.controlZ, SS.ENDOFFILE);
      else if ((read.func & IO_MODIFIER.TIMED) !== 0) this.finish(read, SS.TIMEOUT);
      else return;
    }
  }

  cancel(pid: number, channel: number): void {
    for (const read of this.reads().filter((irp) => irp.pid === pid && irp.channel === channel)) {
      this.finish(read, read.address === this.ucb.currentIrp ? SS.ABORT : SS.CANCEL);
    }
    for (const key of ['controlYAsts', 'controlCAsts'] as const) {
      const acb = ACB.at(this.exec.memory, this.ucb[key]);
      // An interrupt AST's unused KAST field remembers the channel that asked for it.
      if (acb.address !== 0 && acb.pid === pid && acb.kernelAst === channel)
        this.setInterruptAst(key, 0);
    }
    this.advance();
  }

  setInterruptAst(key: InterruptAst, acbAddress: number): void {
    if (this.ucb[key] !== 0) this.exec.asts.release(ACB.at(this.exec.memory, this.ucb[key]));
    this.ucb[key] = acbAddress;
  }

  private get echoes(): boolean {
    return this.line.session?.echo !== false;
  }

  private get activeRead(): Irp | undefined {
    return this.ucb.currentIrp === 0 ? undefined : IRP.at(this.exec.memory, this.ucb.currentIrp);
  }

  private reads(): Irp[] {
    return queueEntries(this.exec.memory, this.queue).map((address) =>
      IRP.at(this.exec.memory, address),
    );
  }

  /** Starts the first read if none is active. False if there is none. */
  private activate(): boolean {
    const first = firstInQueue(this.exec.memory, this.queue);
    if (first === undefined || this.ucb.currentIrp !== 0) return first !== undefined;
    this.ucb.currentIrp = first;
    this.screen.send(this.promptOf(IRP.at(this.exec.memory, first)), 'prompt');
    return true;
  }

  /** What does not fit in the type-ahead buffer stays in the line, as flow control would keep it. */
  private drainLine(): void {
    for (let key = this.line.peek(); key !== undefined; key = this.line.peek()) {
      if (isInterruptKey(key)) this.interrupt(key);
      else if (!this.typeAhead.put(key)) return;
      this.line.drop();
    }
  }

  /** Ctrl/C counts as Ctrl/Y unless a program has asked for it. Each AST is delivered once. */
  private interrupt(key: number): void {
    const { ucb, exec } = this;
    const isCancel = key === KEY.controlC && ucb.controlCAsts !== 0;
    const ast: InterruptAst = isCancel ? 'controlCAsts' : 'controlYAsts';
    this.purge();
    if (ucb[ast] === 0) return;
    this.screen.finishLine('echo');
    this.screen.write(isCancel ? '*CANCEL*' : '*INTERRUPT*', ' '.charCodeAt(0));
    for (const read of this.reads()) this.finish(read, isCancel ? SS.CONTROLC : SS.CONTROLY);
    exec.asts.queue(ACB.at(exec.memory, ucb[ast]), PRI.TICOM);
    ucb[ast] = 0;
  }

  private accept(read: Irp, key: number): void {
    if (key === KEY.return || key === KEY.lineFeed || key === KEY.controlZ) {
      return this.terminate(read, key, SS.NORMAL);
    }
    const isEditing = (read.func & IO_MODIFIER.NOFILTR) === 0;
    if (isEditing && (key === KEY.delete || key === KEY.backspace)) return this.rubOut(read);
    if (isEditing && key === KEY.controlU) {
      while (read.bytesDone > 0) this.rubOut(read);
      return;
    }
    const typed = String.fromCharCode(key);
    const character = (read.func & IO_MODIFIER.CVTLOW) === 0 ? typed : upcase(typed);
    this.exec.memory.writeByte(this.dataOf(read) + read.bytesDone++, character.charCodeAt(0));
    if (character >= ' ' || character === '\t') this.echo(read, character);
  }

  private rubOut(read: Irp): void {
    if (read.bytesDone === 0) return;
    do read.bytesDone--;
    while (
      read.bytesDone > 0 &&
      isUtf8Continuation(this.exec.memory.readByte(this.dataOf(read) + read.bytesDone))
    );
    this.echo(read, RUB_OUT);
  }

  /** The terminator follows the text in the buffer, and is not counted with it. */
  private terminate(read: Irp, key: number, status: number): void {
    if (key === KEY.controlZ) this.echo(read, ' *EXIT*');
    if (this.echoes && (read.func & (IO_MODIFIER.NOECHO | IO_MODIFIER.TRMNOECHO)) === 0)
      this.screen.endLine('echo');
    else if (!this.echoes) this.screen.finishLine('prompt');
    const length = read.bytesDone++;
    this.exec.memory.writeByte(this.dataOf(read) + length, key);
    this.finish(read, status, length, key | ONE_TERMINATOR);
  }

  private finish(read: Irp, status: number, length = read.bytesDone, terminator = 0): void {
    removeFromQueue(this.exec.memory, read.address);
    if (this.ucb.currentIrp === read.address) this.ucb.currentIrp = 0;
    completeRequest(this.exec, read, status, length, terminator);
  }

  private echo(read: Irp, text: string): void {
    if (this.echoes && (read.func & IO_MODIFIER.NOECHO) === 0) this.screen.send(text, 'echo');
  }

  private dataOf(read: Irp): number {
    return BUFIO.at(this.exec.memory, read.buffer).data;
  }

  private promptOf(read: Irp): string {
    const start = read.buffer + BUFIO.lengthBytes;
    return textOf(this.exec.memory.readBytes(start, this.dataOf(read) - start));
  }

  private typedSoFar(read: Irp): string {
    return textOf(this.exec.memory.readBytes(this.dataOf(read), read.bytesDone));
  }
}
