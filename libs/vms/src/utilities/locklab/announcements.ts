// LOCKLAB's two AST routines, which say what has happened to a lock as soon as it happens.
import { ENQ_FLAG_BITS, masksOf, nameOf, printable, SS, textOf } from '../../defs';
import { type Facility, type Frame, procedure, type Routine } from '../../exec';
import { MODE_NAMES } from '../../lock';
import { putLines } from '../../rtl';
import { ENTRY, type Entry } from './notebook';

export const FLAG = masksOf(ENQ_FLAG_BITS);

export const titleOf = (entry: Entry): string => `Lock ${entry.number} on ${printable(entry.name)}`;

export function describeValue(bytes: Uint8Array, status: number): string {
  const text = printable(textOf(bytes).replace(/\0+$/, ''));
  return `"${text}"${status === SS.VALNOTVALID ? ' (not valid)' : ''}`;
}

const ENDINGS: Partial<Record<number, string>> = {
  [SS.DEADLOCK]: 'was chosen to break a deadlock',
  [SS.CANCEL]: 'was cancelled',
  [SS.ABORT]: 'was abandoned',
};

export function describeCompletion(entry: Entry): string {
  const { status } = entry;
  const mode = MODE_NAMES[entry.requestedMode];
  const ending = ENDINGS[status];
  if (ending) {
    return `${titleOf(entry)}: the request for ${mode} ${ending} (SS$_${nameOf(SS, status)})`;
  }
  const value =
    (entry.flags & FLAG.VALBLK) === 0 ? '' : `, value ${describeValue(entry.value, status)}`;
  return `${titleOf(entry)} granted in ${mode}${value}`;
}

const entryOfAst = (frame: Frame): Entry => ENTRY.at(frame.memory, frame.argument(0));

function* announceCompletion(frame: Frame): Routine {
  const entry = entryOfAst(frame);
  entry.isPending = 0;
  yield* putLines(frame, [describeCompletion(entry)]);
}

function* announceBlocking(frame: Frame): Routine {
  yield* putLines(frame, [`${titleOf(entryOfAst(frame))} is blocking a request (blocking AST)`]);
}

export const locklabFacility: Facility = {
  name: 'LOCKLAB',
  routines: {
    LOCKLAB$COMPLETION_AST: procedure(announceCompletion),
    LOCKLAB$BLOCKING_AST: procedure(announceBlocking),
  },
};
