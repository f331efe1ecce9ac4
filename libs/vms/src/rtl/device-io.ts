// Records to and from a terminal, a mailbox, the printer or NL:, by $ASSIGN and $QIOW in the caller's
// own mode. A channel is held only for the one record, so there is nothing to keep between calls or to
// share with an AST.
import { Mode, SP } from '@vaxcluster/vax';
import { bytesOf, IO_FUNCTION, READ_ITEM, RMS, SS, textOf, VmsError } from '../defs';
import {
  type Argument,
  cursorKeyOf,
  type Frame,
  IO_MODIFIER,
  KEY,
  READ_MODIFIER,
  type Routine,
} from '../exec';
import { cliArea } from './command-line';
import { check } from './failure';

const MAX_RECORD_LENGTH = 32_767;
/** One of the flags that VMS keeps for itself, so a program's own are not disturbed. */
export const IO_FLAG = 31;
/** Below the least that MAXBUF can be. */
const TRANSFER_BYTES = 1024;
const MAILBOX_RECORD_BYTES = 4096;
const NEW_LINE = '\r\n';
const CLEAR_LINE = '\r\x1b[K';
/** As a set of terminators: 0 to 31, and Delete. */
const CONTROL_CHARACTERS = new Uint8Array(Uint32Array.of(-1, 0, 0, 1 << 31).buffer);
const CARRIAGE_CONTROL = {
  line: ' '.charCodeAt(0),
  lineStart: '$'.charCodeAt(0),
  none: 0,
  lineEnd: '+'.charCodeAt(0),
};

export interface ReadOptions {
  /** Shown at the start of a fresh line. */
  readonly prompt?: string;
  /** @default true */
  readonly echo?: boolean;
  /** What the up and down keys go through, newest first. Default: the driver recalls one line. */
  readonly history?: readonly string[];
  /** Text that the line starts with, as if it had been typed. */
  readonly initial?: string;
  /** How long to wait for each key. When that runs out, RMS$_TMO is thrown. */
  readonly timeoutSeconds?: number;
  /** What the key that sends an escape sequence means, if anything. */
  readonly meaningOf?: (sequence: string) => KeyMeaning | undefined;
}

export interface KeyMeaning {
  readonly text: string;
  readonly erases: boolean;
  readonly terminates: boolean;
  readonly echoes: boolean;
}

export interface TypedLine {
  readonly text: string;
  /** `hang-up` means that nothing more will ever be typed. */
  readonly ending: 'return' | 'control-z' | 'hang-up';
}

interface Completion {
  readonly status: number;
  readonly length: number;
  readonly terminatorBytes: number;
}

export const isMailboxName = (device: string): boolean => device.startsWith('MB');

/** A mailbox may never answer, so DCL's wait for one is noted where its Ctrl/Y AST will find it. */
function* transfer(
  frame: Frame,
  device: string,
  func: number,
  ...parameters: Argument[]
): Routine<Completion> {
  const channel = new Uint16Array(1);
  const iosb = new Uint16Array(4);
  const isNoted = frame.mode === Mode.supervisor && isMailboxName(device);
  check(yield* frame.call('SYS$ASSIGN', `_${device}`, new Uint8Array(channel.buffer), 0, 0));
  if (isNoted) cliArea(frame).mailboxChannel = channel[0];
  const request = [IO_FLAG, channel[0], func, new Uint8Array(iosb.buffer), 0, 0];
  const status = yield* frame.call('SYS$QIOW', ...request, ...parameters);
  if (isNoted) cliArea(frame).mailboxChannel = 0;
  yield* frame.call('SYS$DASSGN', channel[0]);
  check(status);
  if (isNoted && (iosb[0] === SS.ABORT || iosb[0] === SS.CANCEL)) throw new VmsError(SS.CONTROLY);
  return { status: iosb[0], length: iosb[1], terminatorBytes: iosb[3] };
}

/** Writes just these characters. */
export function* drawOnDevice(frame: Frame, device: string, text: string): Routine {
  for (let start = 0; start < text.length; start += TRANSFER_BYTES) {
    const piece = bytesOf(text.slice(start, start + TRANSFER_BYTES));
    const parameters = [piece, piece.length, 0, CARRIAGE_CONTROL.none, 0, 0];
    check((yield* transfer(frame, device, IO_FUNCTION.WRITEVBLK, ...parameters)).status);
  }
}

/** Ends a line that was drawn, so that the next record follows it directly. */
export function* endLineOnDevice(frame: Frame, device: string): Routine {
  const parameters = [new Uint8Array(1), 0, 0, CARRIAGE_CONTROL.lineEnd, 0, 0];
  check((yield* transfer(frame, device, IO_FUNCTION.WRITEVBLK, ...parameters)).status);
}

/**
 * Reads one key as it is pressed. Of the control characters only Return is echoed. A host that sends
 * finished lines ends them with a line feed, which is given as Return. Undefined after a hang-up.
 */
export function* readKey(
  frame: Frame,
  device: string,
  { echo = true } = {},
): Routine<string | undefined> {
  const { terminals, devices } = frame.exec;
  const { address } = devices.find(`_${device}`);
  const isScript = terminals.units.find(({ ucb }) => ucb.address === address)?.echoes === false;
  const func =
    IO_FUNCTION.READVBLK | READ_MODIFIER.TM_NOFILTR | (echo ? 0 : READ_MODIFIER.TM_NOECHO);
  const key = new Uint8Array(1);
  for (;;) {
    const parameters = [key, 1, 0, { describe: CONTROL_CHARACTERS }, 0, 0];
    const { status } = yield* transfer(frame, device, func, ...parameters);
    if (status === SS.CONTROLY || status === SS.CONTROLC) continue;
    if (status === SS.ENDOFFILE || status === SS.HANGUP) return undefined;
    check(status);
    return isScript && key[0] === KEY.lineFeed ? '\r' : textOf(key);
  }
}

/** The key that the next read would get at once, if there is one. */
export function* keyTypedAhead(frame: Frame, device: string): Routine<string | undefined> {
  const answer = new Uint16Array(4);
  const func = IO_FUNCTION.SENSEMODE | IO_MODIFIER.TYPEAHDCNT;
  yield* transfer(
    frame,
    device,
    func,
    new Uint8Array(answer.buffer),
    answer.byteLength,
    0,
    0,
    0,
    0,
  );
  return answer[0] === 0 ? undefined : String.fromCharCode(answer[1]);
}

export function* writeDevice(frame: Frame, device: string, text: string): Routine {
  const { line, lineStart, none, lineEnd } = CARRIAGE_CONTROL;
  const pieceBytes = isMailboxName(device) ? MAILBOX_RECORD_BYTES : TRANSFER_BYTES;
  if (isMailboxName(device) && text.length > pieceBytes) throw new VmsError(SS.MBTOOSML);
  for (let start = 0; start === 0 || start < text.length; start += pieceBytes) {
    const piece = bytesOf(text.slice(start, start + pieceBytes));
    const [more, last] = start === 0 ? [lineStart, line] : [none, lineEnd];
    const control = start + pieceBytes < text.length ? more : last;
    const parameters = [piece, piece.length, 0, control, 0, 0];
    check((yield* transfer(frame, device, IO_FUNCTION.WRITEVBLK, ...parameters)).status);
  }
}

function* readMailbox(frame: Frame, device: string): Routine<TypedLine> {
  const buffer = new Uint8Array(MAILBOX_RECORD_BYTES);
  const parameters = [buffer, buffer.length, 0, 0, 0, 0];
  const { status, length } = yield* transfer(frame, device, IO_FUNCTION.READVBLK, ...parameters);
  if (status === SS.ENDOFFILE) return { text: '', ending: 'control-z' };
  if (check(status) === SS.BUFFEROVF) throw new VmsError(RMS.TNS);
  return { text: textOf(buffer.subarray(0, length)), ending: 'return' };
}

/** One read, which may end before the line does. */
function* readPiece(
  frame: Frame,
  device: string,
  { echo = true, history, meaningOf, timeoutSeconds }: ReadOptions,
  { prompt, initial }: { prompt: string; initial: string },
): Routine<{ status: number; text: string; terminator: string }> {
  const entrySp = frame.registers[SP];
  const textItem = (code: number, text: string): number[] => [
    (code << 16) | text.length,
    frame.allocate(bytesOf(text)),
    0,
  ];
  const { TM_NOECHO, TM_NORECALL, TM_ESCAPE } = READ_MODIFIER;
  const modifiers =
    (echo ? 0 : TM_NOECHO) | (history ? TM_NORECALL : 0) | (meaningOf ? TM_ESCAPE : 0);
  const items = [
    ...(timeoutSeconds === undefined ? [] : [READ_ITEM.TIMEOUT << 16, timeoutSeconds, 0]),
    ...[READ_ITEM.MODIFIERS << 16, modifiers, 0],
    ...textItem(READ_ITEM.PROMPT, prompt),
    ...textItem(READ_ITEM.INISTRNG, initial.slice(0, TRANSFER_BYTES)),
  ];
  const buffer = new Uint8Array(TRANSFER_BYTES);
  const func = IO_FUNCTION.READVBLK | IO_MODIFIER.EXTEND;
  const parameters = [buffer, buffer.length, 0, 0, frame.push(...items), 4 * items.length];
  try {
    const { status, length, terminatorBytes } = yield* transfer(frame, device, func, ...parameters);
    const terminator = textOf(buffer.subarray(length, length + terminatorBytes));
    return { status, text: textOf(buffer.subarray(0, length)), terminator };
  } finally {
    frame.registers[SP] = entrySp;
  }
}

/** How far a terminator goes back in the history. */
function recallStep(terminator: string): number {
  if (cursorKeyOf(terminator) === 'down') return -1;
  return cursorKeyOf(terminator) === 'up' || terminator.charCodeAt(0) === KEY.controlB ? 1 : 0;
}

/**
 * Reads a line. A program's read that Ctrl/Y cut short starts again, since the program runs on only
 * after CONTINUE; the command interpreter's own read throws SS$_CONTROLY.
 */
export function* readDevice(
  frame: Frame,
  device: string,
  options: ReadOptions,
): Routine<TypedLine> {
  if (isMailboxName(device)) return yield* readMailbox(frame, device);
  const { history, meaningOf } = options;
  const prompt = options.prompt?.slice(0, TRANSFER_BYTES) ?? '';
  const opening = prompt && NEW_LINE + prompt;
  let next = { prompt: opening, initial: options.initial ?? '' };
  for (let text = '', depth = 0; ;) {
    const piece = yield* readPiece(frame, device, options, next);
    const { status, terminator } = piece;
    if (status === SS.CONTROLY && frame.mode === Mode.supervisor) throw new VmsError(status);
    if (status === SS.TIMEOUT) throw new VmsError(RMS.TMO);
    if (status === SS.CONTROLY || status === SS.CONTROLC) {
      [text, next] = ['', { prompt: opening, initial: '' }];
    } else if (history && recallStep(terminator) !== 0) {
      depth = Math.min(Math.max(depth + recallStep(terminator), 0), history.length + 1);
      [text, next] = ['', { prompt: CLEAR_LINE + prompt, initial: history[depth - 1] ?? '' }];
    } else if (meaningOf && terminator.charCodeAt(0) === KEY.escape) {
      const key = meaningOf(terminator);
      const typed = key?.erases ? '' : text + piece.text;
      const line = typed + (key?.text ?? '');
      [text, next] = ['', { prompt: CLEAR_LINE + prompt, initial: line }];
      if (!key?.terminates) continue;
      yield* drawOnDevice(frame, device, next.prompt + (key.echoes ? line : typed));
      return { text: line, ending: 'return' };
    } else {
      if (text.length <= MAX_RECORD_LENGTH) text += piece.text;
      if (status === SS.ENDOFFILE || status === SS.HANGUP) return { text, ending: 'hang-up' };
      if (status !== SS.PARTESCAPE && status !== SS.BADESCAPE) check(status);
      next = { prompt: '', initial: '' };
      if (terminator === '') continue;
      if (text.length > MAX_RECORD_LENGTH) throw new VmsError(RMS.TNS);
      return { text, ending: terminator.charCodeAt(0) === KEY.controlZ ? 'control-z' : 'return' };
    }
  }
}
