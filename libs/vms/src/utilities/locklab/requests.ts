// LOCKLAB's commands that change locks. Each is one call to $ENQ or $DEQ.
import { matchKeyword, type ParsedCommand } from '../../cli';
import {
  bytesOf,
  DEQ_FLAG_BITS,
  masksOf,
  SS,
  succeeded,
  VALUE_BLOCK_BYTES,
  VmsError,
} from '../../defs';
import type { Frame, Routine } from '../../exec';
import { MODE_NAMES } from '../../lock';
import { check, failure, putLines } from '../../rtl';
import { describeCompletion, FLAG, titleOf } from './announcements';
import { EVENT_FLAG } from './lock-information';
import type { Entry, Notebook } from './notebook';

const { DEQALL, CANCEL, INVVALBLK } = masksOf(DEQ_FLAG_BITS);

export type Action = (frame: Frame, command: ParsedCommand, notebook: Notebook) => Routine;

/** The text of /VALUE, filled out with zeros. */
function valueIn(command: ParsedCommand): Uint8Array | undefined {
  const text = command.value('VALUE');
  if (text === undefined) return undefined;
  if (text.length > VALUE_BLOCK_BYTES) {
    throw failure(
      `%LOCKLAB-E-TOOLONG, a value block holds ${VALUE_BLOCK_BYTES} bytes`,
      SS.IVBUFLEN,
    );
  }
  return bytesOf(text.padEnd(VALUE_BLOCK_BYTES, '\0'));
}

export function flagsIn(command: ParsedCommand): number {
  const names = Object.keys(FLAG) as (keyof typeof FLAG)[];
  const named = command.list('FLAGS').map((word) => FLAG[matchKeyword(word, names)]);
  const implied = [
    command.has('VALUE') ? FLAG.VALBLK : 0,
    command.has('QUEUE', true) ? 0 : FLAG.NOQUEUE,
    command.has('SYSTEM') ? FLAG.SYSTEM : 0,
  ];
  return [...named, ...implied].reduce((all, flag) => all | flag) & ~FLAG.CONVERT;
}

export function* parentIdIn(command: ParsedCommand, notebook: Notebook): Routine<number> {
  const word = command.value('PARENT');
  return word === undefined ? 0 : (yield* notebook.find(word)).lockId;
}

/** A conversion has no name. */
function* request(
  frame: Frame,
  command: ParsedCommand,
  entry: Entry,
  resource?: { name: string; parentId: number },
): Routine {
  const { exec } = frame;
  const mode = MODE_NAMES.indexOf(matchKeyword(command.parameter(1), MODE_NAMES));
  const flags = flagsIn(command) | (resource ? 0 : FLAG.CONVERT);
  const value = valueIn(command);
  if (value) entry.value = value;
  else if (resource) entry.value = new Uint8Array(VALUE_BLOCK_BYTES);

  const status = yield* frame.call(
    'SYS$ENQ',
    ...[EVENT_FLAG, mode, entry.address, flags, resource?.name ?? 0, resource?.parentId ?? 0],
    ...[exec.symbol('LOCKLAB$COMPLETION_AST'), entry.address],
    ...[command.has('BLOCKING', true) ? exec.symbol('LOCKLAB$BLOCKING_AST') : 0, 0, 0],
  );
  if (!succeeded(status)) throw new VmsError(status);
  entry.requestedMode = mode;
  entry.flags = flags;
  if (status === SS.SYNCH)
    return yield* putLines(frame, [`${describeCompletion(entry)} (SS$_SYNCH)`]);

  entry.isPending = 1;
  if (entry.status !== 0) return;
  const queue = resource ? 'waiting for' : 'converting to';
  yield* putLines(frame, [`${titleOf(entry)} is ${queue} ${MODE_NAMES[mode]}`]);
  if (!command.has('WAIT')) return;
  yield* frame.call('SYS$SETAST', 1);
  yield* frame.call('SYS$SYNCH', EVENT_FLAG, entry.address);
}

export const enqueue: Action = function* (frame, command, notebook) {
  const name = command.parameter(0);
  const parentId = yield* parentIdIn(command, notebook);
  yield* request(frame, command, yield* notebook.newEntry(name), { name, parentId });
};

export const convert: Action = function* (frame, command, notebook) {
  const entry = yield* notebook.find(command.parameter(0));
  // The entry still belongs to the request before, until that has been announced.
  if (entry.isPending !== 0) throw new VmsError(SS.CVTUNGRANT);
  yield* request(frame, command, entry);
};

export const dequeue: Action = function* (frame, command, notebook) {
  const isAll = command.has('ALL');
  const word = command.parameter(0);
  if (word === '' && !isAll) {
    throw failure('%LOCKLAB-E-WHICHLOCK, name a lock, or say DEQ/ALL', SS.IVLOCKID);
  }
  const lockId = word === '' ? 0 : (yield* notebook.find(word)).lockId;
  const flags = (isAll ? DEQALL : 0) | (command.has('INVALIDATE') ? INVVALBLK : 0);
  const before = yield* notebook.locks();
  check(yield* frame.call('SYS$DEQ', lockId, valueIn(command) ?? 0, 0, flags));
  yield* notebook.locks();
  const released = before.filter((entry) => entry.lockId === 0);
  yield* putLines(
    frame,
    released.map((entry) => `${titleOf(entry)} released`),
  );
};

export const cancel: Action = function* (frame, command, notebook) {
  const { lockId } = yield* notebook.find(command.parameter(0));
  check(yield* frame.call('SYS$DEQ', lockId, 0, 0, CANCEL));
};
