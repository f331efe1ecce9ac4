// How REQUEST and REPLY talk to OPCOM: by $SNDOPR, with a mailbox for its answers.
import { matchKeyword } from '../../cli';
import {
  IO_FUNCTION,
  MAX_OPERATOR_MESSAGE_BYTES,
  OPC,
  OPERATOR_CLASS_BITS,
  OPERATOR_TEXT_OFFSET,
  SS,
  textOf,
} from '../../defs';
import type { Frame, Routine } from '../../exec';
import { check, failure, IO_FLAG } from '../../rtl';

const ANSWER_BYTES = 1200;
const OWNER_AND_SYSTEM = 0xff00;
const FACILITY_BITS = OPC.NOPERATOR & ~0xffff;

export interface Answer {
  readonly status: number;
  readonly lines: string[];
}

export const longText = (value: number): string =>
  textOf(new Uint8Array(Uint32Array.of(value).buffer));

export function classMask(words: readonly string[]): number {
  const bits: Readonly<Record<string, number>> = OPERATOR_CLASS_BITS;
  return words.reduce((mask, word) => mask | (1 << bits[matchKeyword(word, Object.keys(bits))]), 0);
}

/** As messages name the process's terminal, or '' if it has none. */
export const ownTerminal = ({ exec, pcb }: Frame): string =>
  /^(|NLA0:)$/.test(pcb.terminal) ? '' : `_${exec.parameters.SCSNODE}$${pcb.terminal}`;

/** Gives the channel. The mailbox goes when the image exits. */
export function* openAnswers(frame: Frame): Routine<number> {
  const channel = new Uint16Array(1);
  const sizes = [ANSWER_BYTES, 2 * ANSWER_BYTES];
  check(
    yield* frame.call(
      'SYS$CREMBX',
      0,
      new Uint8Array(channel.buffer),
      ...sizes,
      OWNER_AND_SYSTEM,
      0,
      0,
    ),
  );
  return channel[0];
}

export function* sendToOpcom(frame: Frame, message: string, channel = 0): Routine {
  if (message.length > MAX_OPERATOR_MESSAGE_BYTES)
    throw failure('%OPCOM-F-TOOLONG, the message is too long', SS.BADPARAM);
  if (check(yield* frame.call('SYS$SNDOPR', message, channel)) === OPC.NOPERATOR)
    throw failure(
      '%OPCOM-W-NOOPCOM, the request was not sent, the OPCOM process is not running',
      OPC.NOPERATOR,
    );
}

export function* awaitAnswer(frame: Frame, channel: number): Routine<Answer> {
  const [iosb, buffer] = [new Uint16Array(4), new Uint8Array(ANSWER_BYTES)];
  const read = [IO_FLAG, channel, IO_FUNCTION.READVBLK, new Uint8Array(iosb.buffer), 0, 0];
  check(yield* frame.call('SYS$QIOW', ...read, buffer, buffer.length, 0, 0, 0, 0));
  check(iosb[0]);
  return {
    status: FACILITY_BITS | buffer[2] | (buffer[3] << 8),
    lines: textOf(buffer.subarray(OPERATOR_TEXT_OFFSET.request, iosb[1])).split('\r\n'),
  };
}
