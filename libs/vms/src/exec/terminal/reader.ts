// A terminal's reads: the prompt, what each key means to a read, and how a read ends. The one at the
// head of the UCB's queue is in progress. Guarded by the terminal's fork IPL.
import { type Irp, SS, TERMINAL_UCB, type TerminalUcb, upcase } from '../../defs';
import type { Executive } from '../executive';
import { completeRequest } from '../io/completion';
import { UCB_STATUS } from '../io/driver';
import { currentRequest, queueOf, requestsIn } from '../io/requests';
import { armTimeout } from '../io/unit-queue';
import { firstInQueue, removeFromQueue } from '../queue';
import {
  cursorKeyOf,
  escapeSyntax,
  isControlKey,
  isUtf8Continuation,
  KEY,
  utf8Length,
} from './keys';
import type { Discipline } from './line';
import { LineEditor } from './line-editor';
import { hasMode, hasMode2, READ_MODIFIER, TT, TT2 } from './modes';
import type { Screen } from './screen';

const { TM_NOECHO, TM_TIMED, TM_CVTLOW, TM_NOFILTR, TM_TRMNOECHO } = READ_MODIFIER;
const { TM_ESCAPE, TM_NOEDIT, TM_NORECALL } = READ_MODIFIER;
const ESCAPE = String.fromCharCode(KEY.escape);
const MAX_SEQUENCE_BYTES = TERMINAL_UCB.fields.partialKey[1].sizeBytes - 1;
const CYCLES_PER_EDITED_BYTE = 4;

const maskOf = (...keys: number[]): number => keys.reduce((mask, key) => mask | (1 << key), 0);
const ALL_BUT_FORMAT_KEYS = ~maskOf(KEY.backspace, KEY.tab, KEY.lineFeed, 0x0b, 0x0c);

/** The control characters that end a read which names none of its own. */
const USUAL_TERMINATORS: Readonly<Record<Discipline, number>> = {
  editing: maskOf(KEY.return, KEY.controlZ),
  script: maskOf(KEY.return, KEY.lineFeed, KEY.controlZ),
  plain: ALL_BUT_FORMAT_KEYS,
  raw: ALL_BUT_FORMAT_KEYS,
};

type Edit = (line: LineEditor, ucb: TerminalUcb) => void;

/** These work even without line editing. */
const CORRECTIONS = new Map<number, Edit>([
  [KEY.delete, (line) => line.deleteCharacter()],
  [KEY.controlU, (line) => line.deleteToStart()],
]);

const EDITS = new Map<number | string | undefined, Edit>([
  [KEY.controlA, (_, ucb) => (ucb.isInserting = !ucb.isInserting)],
  [KEY.controlD, (line) => line.move(-1)],
  [KEY.controlE, (line) => line.moveTo(Infinity)],
  [KEY.controlF, (line) => line.move(+1)],
  [KEY.backspace, (line) => line.moveTo(0)],
  [KEY.lineFeed, (line) => line.deleteWord()],
  [KEY.controlB, (line, ucb) => line.setText(ucb.lastLine)],
  ['up', (line, ucb) => line.setText(ucb.lastLine)],
  ['down', (line) => line.setText('')],
  ['left', (line) => line.move(-1)],
  ['right', (line) => line.move(+1)],
]);
const RECALL_KEYS: readonly unknown[] = [KEY.controlB, 'up', 'down'];

const has = (line: LineEditor, modifiers: number): boolean =>
  (line.buffer.modifiers & modifiers) !== 0;

export interface Surroundings {
  readonly screen: Screen;
  readonly discipline: Discipline;
  /** False if the host shows what is typed by itself, or not at all. */
  readonly echoes: boolean;
}

export class Reader {
  constructor(
    private readonly exec: Executive,
    private readonly ucb: TerminalUcb,
    private readonly unit: Surroundings,
  ) {}

  get active(): LineEditor | undefined {
    const irp = currentRequest(this.ucb);
    if (!irp) return undefined;
    const line: LineEditor = new LineEditor(this.ucb, irp, (text) => this.echo(line, text));
    return line;
  }

  /** Starts the first read that waits. False if there is none. */
  startNext(): boolean {
    const { ucb } = this;
    ucb.currentIrp = firstInQueue(ucb.memory, queueOf(ucb)) ?? 0;
    const line = this.active;
    if (!line) return false;
    ucb.status |= UCB_STATUS.BSY;
    ucb.isDiscarding = ucb.hasAnnouncedInput = false;
    ucb.isInserting = hasMode2(ucb, TT2.INSERT);
    ucb.editOffset = line.buffer.initialOffset;
    ucb.partialKeyBytes = 0;
    this.unit.screen.send(line.prompt, 'prompt');
    if (line.irp.bytesDone > 0) line.show();
    this.carryOn();
    return true;
  }

  /** Shows the prompt and the text again, on a fresh line. */
  redisplay(line: LineEditor): void {
    this.unit.screen.finishLine('echo');
    if (this.unit.echoes) this.unit.screen.send(line.prompt, 'echo');
    line.show();
  }

  accept(line: LineEditor, key: number): void {
    const { ucb } = this;
    const partial = ucb.partialKeyBytes === 0 ? '' : ucb.partialKey;
    const typed = partial + String.fromCharCode(key);
    ucb.partialKeyBytes = 0;
    if (typed[0] === ESCAPE && this.parsesEscapes(line)) this.acceptSequence(line, typed);
    else if (partial === '') this.acceptKey(line, key);
    else if (isUtf8Continuation(key)) this.acceptCharacter(line, typed);
    else {
      line.type(partial);
      if (line.roomBytes > 0) this.acceptKey(line, key);
    }
    this.carryOn();
  }

  /** For a read that has had all that was typed: ends it if it asked for no more than that. */
  endIfImpatient(line: LineEditor): boolean {
    const isImpatient = has(line, TM_TIMED) && line.buffer.timeoutSeconds === 0;
    if (isImpatient) this.finish(line.irp, SS.TIMEOUT);
    return isImpatient;
  }

  /** The terminator follows the text in the buffer, and is not counted with it. */
  terminate(line: LineEditor, terminator: string, status: number = SS.NORMAL): void {
    const { screen, echoes } = this.unit;
    const key = terminator.charCodeAt(0);
    const length = line.irp.bytesDone;
    if (!echoes) screen.finishLine('prompt');
    else if (!this.isSilent(line) && (key === KEY.return || key === KEY.controlZ)) {
      if (length > 0) this.ucb.lastLine = line.text;
      if (!line.isAtEnd) line.moveTo(length);
      if (key === KEY.controlZ && !has(line, TM_TRMNOECHO)) screen.send(' *EXIT*', 'echo');
      if (!has(line, TM_TRMNOECHO)) screen.endLine('echo');
    }
    const stored = terminator.slice(0, line.roomBytes);
    line.append(stored);
    const ending = stored === terminator ? status : SS.PARTESCAPE;
    this.finish(line.irp, ending, length, key | (stored.length << 16));
  }

  finish(irp: Irp, status: number, length = irp.bytesDone, terminator = 0): void {
    const { ucb } = this;
    removeFromQueue(ucb.memory, irp.address);
    if (ucb.currentIrp === irp.address) {
      ucb.currentIrp = 0;
      ucb.status &= ~(UCB_STATUS.BSY | UCB_STATUS.TIM);
    }
    completeRequest(this.exec, irp, status, length, terminator);
  }

  all(): Irp[] {
    return requestsIn(this.exec, queueOf(this.ucb));
  }

  /** A full buffer ends a read. A timed read's time counts from the last key. */
  private carryOn(): void {
    const line = this.active;
    if (line?.roomBytes === 0) this.finish(line.irp, SS.NORMAL);
    else if (line && has(line, TM_TIMED))
      armTimeout(this.exec, this.ucb, line.buffer.timeoutSeconds);
  }

  private acceptKey(line: LineEditor, key: number): void {
    const discipline = this.disciplineOf(line);
    const character = String.fromCharCode(key);
    const isFiltered = discipline !== 'raw';
    const correction = isFiltered ? CORRECTIONS.get(key) : undefined;
    if (line.buffer.hasTerminators && this.isInTerminatorSet(line, key))
      this.terminate(line, character);
    else if (correction) this.perform(line, correction);
    else if (isFiltered && key === KEY.controlR) this.redisplay(line);
    else if (!isControlKey(key)) this.acceptCharacter(line, character);
    else if (!line.buffer.hasTerminators && (USUAL_TERMINATORS[discipline] & (1 << key)) !== 0)
      this.terminate(line, character);
    else if (discipline === 'editing' && EDITS.has(key)) this.edit(line, key, character);
    else if (discipline !== 'editing' || line.buffer.hasTerminators || key === KEY.tab)
      line.type(character);
  }

  /** In the middle of a line, a character waits until it has all its bytes. */
  private acceptCharacter(line: LineEditor, character: string): void {
    if (!line.isAtEnd && character.length < utf8Length(character.charCodeAt(0))) {
      this.ucb.partialKey = character;
      return;
    }
    const isUpperCase = has(line, TM_CVTLOW) || !hasMode(this.ucb, TT.LOWER);
    const typed = isUpperCase ? upcase(character) : character;
    if (line.isAtEnd) line.type(typed);
    else this.perform(line, () => line.type(typed));
  }

  private acceptSequence(line: LineEditor, sequence: string): void {
    const syntax = sequence.length > MAX_SEQUENCE_BYTES ? 'bad' : escapeSyntax(sequence.slice(1));
    const cursorKey = this.disciplineOf(line) === 'editing' ? cursorKeyOf(sequence) : undefined;
    const last = sequence.charCodeAt(sequence.length - 1);
    if (syntax === 'partial') this.ucb.partialKey = sequence;
    else if (cursorKey) this.edit(line, cursorKey, sequence);
    else if (this.wantsEscapes(line))
      this.terminate(line, sequence, syntax === 'bad' ? SS.BADESCAPE : SS.NORMAL);
    // A stray ESC must not swallow the Return, or the next sequence, that follows it.
    else if (last === KEY.escape) this.ucb.partialKey = ESCAPE;
    else if (isControlKey(last)) this.acceptKey(line, last);
  }

  /** A program that keeps its own history has the keys that recall as terminators. */
  private edit(line: LineEditor, key: number | string, typed: string): void {
    const edit = EDITS.get(key);
    if (has(line, TM_NORECALL) && RECALL_KEYS.includes(key)) this.terminate(line, typed);
    else if (edit) this.perform(line, edit);
  }

  private perform(line: LineEditor, edit: Edit): void {
    this.exec.cpu.charge(line.irp.bytesDone * CYCLES_PER_EDITED_BYTE);
    edit(line, this.ucb);
  }

  private isInTerminatorSet({ buffer }: LineEditor, key: number): boolean {
    return ((buffer.terminators[key >>> 3] >>> (key & 7)) & 1) === 1;
  }

  private disciplineOf(line: LineEditor): Discipline {
    const { discipline } = this.unit;
    if (has(line, TM_NOFILTR)) return 'raw';
    return discipline === 'editing' && has(line, TM_NOEDIT) ? 'plain' : discipline;
  }

  private wantsEscapes(line: LineEditor): boolean {
    return has(line, TM_ESCAPE) || hasMode(this.ucb, TT.ESCAPE);
  }

  private parsesEscapes(line: LineEditor): boolean {
    if (this.wantsEscapes(line)) return true;
    const isTerminator = line.buffer.hasTerminators && this.isInTerminatorSet(line, KEY.escape);
    return this.disciplineOf(line) === 'editing' && !isTerminator;
  }

  private isSilent(line: LineEditor): boolean {
    return has(line, TM_NOECHO) || hasMode(this.ucb, TT.NOECHO);
  }

  private echo(line: LineEditor, text: string): void {
    if (this.unit.echoes && !this.isSilent(line)) this.unit.screen.send(text, 'echo');
  }
}
