// Asking $GETJPI, $GETSYI or $GETDVI for one item.
import { SP } from '@vaxcluster/vax';
import type { Argument, Frame, Routine } from '../exec';
import { IO_FLAG } from './device-io';
import { check } from './failure';
import { pidArgument } from './processes';

const BUFFER_BYTES = 256;

function* askFor(
  frame: Frame,
  service: string,
  code: number,
  id: Argument,
  name: string,
): Routine<Uint8Array> {
  const { registers, memory } = frame;
  const entrySp = registers[SP];
  const buffer = frame.allocate(new Uint8Array(BUFFER_BYTES));
  const length = frame.push(0);
  const list = frame.push((code << 16) | BUFFER_BYTES, buffer, length, 0);
  const iosb = new Uint8Array(8);
  const status = yield* frame.call(service, IO_FLAG, id, name || 0, list, iosb, 0, 0, 0);
  const answer = memory.readBytes(buffer, memory.readWord(length)).slice();
  registers[SP] = entrySp;
  check(status);
  return answer;
}

/** With neither a PID nor a name, the caller is meant. */
export function askProcess(frame: Frame, code: number, pid = '', name = ''): Routine<Uint8Array> {
  return askFor(frame, 'SYS$GETJPIW', code, pidArgument(pid), name);
}

export function askSystem(frame: Frame, code: number, node = ''): Routine<Uint8Array> {
  return askFor(frame, 'SYS$GETSYIW', code, 0, node);
}

export function askDevice(
  frame: Frame,
  code: number,
  device: string,
  channel = 0,
): Routine<Uint8Array> {
  return askFor(frame, 'SYS$GETDVIW', code, channel, device);
}

export const quadOf = (bytes: Uint8Array): bigint =>
  bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
export const longOf = (bytes: Uint8Array): number => Number(quadOf(bytes.subarray(0, 4)));
