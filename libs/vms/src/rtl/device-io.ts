// Records to and from a terminal or NL:, by $ASSIGN and $QIOW in the caller's own mode. A channel
// is held only for the one record, so there is nothing to keep between calls or to share with an AST.
import { Mode } from '@vaxcluster/vax';
import { bytesOf, IO_FUNCTION, RMS, SS, textOf, VmsError } from '../defs';
import { type Argument, type Frame, IO_MODIFIER, KEY, type Routine } from '../exec';
import { check } from './failure';

export const MAX_RECORD_LENGTH = 32_767;
/** One of the flags that VMS keeps for itself, so a program's own are not disturbed. */
export const IO_FLAG = 31;
/** Below the least that MAXBUF can be. */
const TRANSFER_BYTES = 1024;
const NEW_LINE = '\r\n';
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
}

export interface TypedLine {
  readonly text: string;
  /** `hang-up` means that nothing more will ever be typed. */
  readonly ending: 'return' | 'control-z' | 'hang-up';
}

interface Completion {
  readonly status: number;
  readonly length: number;
  readonly terminator: number;
}

function* transfer(
  frame: Frame,
  device: string,
  func: number,
  ...parameters: Argument[]
): Routine<Completion> {
  const channel = new Uint16Array(1);
  const iosb = new Uint16Array(4);
  check(yield* frame.call('SYS$ASSIGN', `_${device}`, new Uint8Array(channel.buffer), 0, 0));
  const request = [IO_FLAG, channel[0], func, new Uint8Array(iosb.buffer), 0, 0];
  const status = yield* frame.call('SYS$QIOW', ...request, ...parameters);
  yield* frame.call('SYS$DASSGN', channel[0]);
  check(status);
  return { status: iosb[0], length: iosb[1], terminator: iosb[2] };
}

export function* writeDevice(frame: Frame, device: string, text: string): Routine {
  const { line, lineStart, none, lineEnd } = CARRIAGE_CONTROL;
  for (let start = 0; start === 0 || start < text.length; start += TRANSFER_BYTES) {
    const piece = bytesOf(text.slice(start, start + TRANSFER_BYTES));
    const [more, last] = start === 0 ? [lineStart, line] : [none, lineEnd];
    const control = start + TRANSFER_BYTES < text.length ? more : last;
    check(
      (yield* transfer(frame, device, IO_FUNCTION.WRITEVBLK, piece, piece.length, 0, control, 0, 0))
        .status,
    );
  }
}

/**
 * Reads a line. A program's read that Ctrl/Y cut short starts again, since the program runs on only
 * after CONTINUE; the command interpreter's own read throws SS$_CONTROLY.
 */
export function* readDevice(
  frame: Frame,
  device: string,
  { prompt = '', echo = true }: ReadOptions,
): Routine<TypedLine> {
  const func = IO_FUNCTION.READPROMPT | (echo ? 0 : IO_MODIFIER.NOECHO);
  const opening = prompt && NEW_LINE + prompt.slice(0, TRANSFER_BYTES);
  for (let text = ''; ;) {
    const buffer = new Uint8Array(TRANSFER_BYTES);
    const shown = bytesOf(text === '' ? opening : '');
    const { status, length, terminator } = yield* transfer(
      frame,
      device,
      func,
      buffer,
      buffer.length,
      0,
      0,
      shown,
      shown.length,
    );
    if (status === SS.CONTROLY && frame.mode === Mode.supervisor) throw new VmsError(status);
    if (status === SS.CONTROLY || status === SS.CONTROLC) {
      text = '';
      continue;
    }
    if (text.length <= MAX_RECORD_LENGTH) text += textOf(buffer.subarray(0, length));
    if (status === SS.ENDOFFILE || status === SS.HANGUP) return { text, ending: 'hang-up' };
    check(status);
    if (terminator === 0) continue;
    if (text.length > MAX_RECORD_LENGTH) throw new VmsError(RMS.TNS);
    return { text, ending: terminator === KEY.controlZ ? 'control-z' : 'return' };
  }
}
