// $FAO, $FAOL, $GETMSG and $PUTMSG. They run in their caller's mode.
import { Mode } from '@vaxcluster/vax';
import { findMessage, SS, succeeded, textOf } from '../../defs';
import { type Facility, type Routine, service } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { timeAt } from '../timer/services';
import { type FaoSource, formatFrom } from './fao';
import { MESSAGE_PARTS, messageControl } from './messages';

const MAX_STRING_LENGTH = 0xffff;
const FACILITY = { system: 0, rms: 1 } as const;

function sourceIn(frame: Frame, number: (index: number) => number): FaoSource {
  const { memory } = frame;
  const read = (address: number, length: number): string =>
    textOf(memory.readBytes(address, length));
  return {
    number,
    time: (index) => timeAt(frame, number(index)),
    text(index, form): [string, number] {
      const first = number(index);
      if (form === 'S') return [memory.readString(first), 1];
      if (form === 'C') return [read(first + 1, memory.readByte(first)), 1];
      if (form !== 'Z') return [read(number(index + 1), first & MAX_STRING_LENGTH), 2];
      let length = 0;
      while (length < MAX_STRING_LENGTH && memory.readByte(first + length) !== 0) length++;
      return [read(first, length), 1];
    },
  };
}

function format(frame: Frame, parameter: (index: number) => number): number {
  const [control, lengthAddress, buffer] = frame.arguments();
  const text = formatFrom(frame.memory.readString(control), sourceIn(frame, parameter));
  return frame.memory.writeString(buffer, lengthAddress, text);
}

function getMessage(frame: Frame): number {
  const [status, lengthAddress, buffer, parts, details] = frame.arguments();
  const control = messageControl(status, parts & MESSAGE_PARTS.all || MESSAGE_PARTS.all);
  const stored = frame.memory.writeString(buffer, lengthAddress, control);
  if (details !== 0) frame.memory.writeLong(details, parameterCountOf(control) << 8);
  return findMessage(status) ? stored : SS.MSGNOTFND;
}

function parameterCountOf(control: string): number {
  return control.match(/!\d*[A%OXZUS][A-Z]/g)?.length ?? 0;
}

/** A message vector holds statuses, each followed by its parameters in its facility's own way. */
function messageLines(frame: Frame, vector: number): string[] {
  const { memory } = frame;
  const values = Array.from({ length: memory.readByte(vector) }, (_, index) =>
    memory.readLong(vector + 4 + 4 * index),
  );
  const parts = memory.readWord(vector + 2) & MESSAGE_PARTS.all || MESSAGE_PARTS.all;
  const lines: string[] = [];
  while (values.length > 0) {
    const [status] = values.splice(0, 1);
    if (status === 0 && lines.length > 0) continue;
    const control = messageControl(status, parts);
    const facility = (status >>> 16) & 0xfff;
    let count = 1;
    if (facility === FACILITY.system) count = parameterCountOf(control);
    else if (facility !== FACILITY.rms) count = (values.shift() ?? 0) & 0xff;
    const parameters = values.splice(0, count);
    const isComplete = parameters.length >= parameterCountOf(control);
    const line = isComplete
      ? formatFrom(
          control,
          sourceIn(frame, (index) => parameters[index] ?? 0),
        )
      : control;
    lines.push(lines.length > 0 ? line.replace(/^%/, '-') : line);
  }
  return lines;
}

function* putMessage(frame: Frame): Routine<number> {
  const [vector, action, facilityName, actionParameter] = [0, 1, 2, 3].map((index) =>
    frame.argument(index),
  );
  const lines = messageLines(frame, vector);
  if (facilityName !== 0 && lines.length > 0) {
    lines[0] = lines[0].replace(/^%\w+/, () => `%${frame.memory.readString(facilityName)}`);
  }
  for (const line of lines) {
    if (action === 0 || succeeded(yield* frame.call(action, line, actionParameter))) {
      yield* frame.call('LIB$PUT_OUTPUT', line);
    }
  }
  return SS.NORMAL;
}

export const formatFacility: Facility = {
  name: 'FORMATTING',
  routines: {
    EXE$FAO: service(Mode.user, 3, (frame) => format(frame, (index) => frame.argument(3 + index))),
    EXE$FAOL: service(Mode.user, 4, (frame) =>
      format(frame, (index) => frame.memory.readLong(frame.argument(3) + 4 * index)),
    ),
    EXE$GETMSG: service(Mode.user, 5, getMessage),
    EXE$PUTMSG: service(Mode.user, 1, putMessage),
  },
};
