// SPAWN and ATTACH, and the library routines that do the same for an image.
import { trimBlanks } from '../../cli';
import { hex, INHIBIT_MESSAGE, LIB, masksOf, SPAWN_FLAG_BITS, SS } from '../../defs';
import type { Routine } from '../../exec';
import {
  check,
  explaining,
  longArgument,
  MAX_COMMAND_LENGTH,
  putMessage,
  setOptionalLong,
  textArgument,
} from '../../rtl';
import { requestControlY } from '../control-y';
import type { BuiltIn, Context } from '../session';
import { attach, spawn } from '../spawning';

const FLAGS = masksOf(SPAWN_FLAG_BITS);

function* announceReturn(context: Context): Routine {
  const { frame } = context;
  yield* putMessage(frame, [`%DCL-S-RETURNED, control returned to process ${frame.pcb.name}`]);
}

const spawnCommand: BuiltIn = {
  name: 'SPAWN',
  help: `Makes a subprocess with your symbols and logical names, and waits for it.
It obeys the command, or else reads commands from the terminal until LOGOUT. An image that Ctrl/Y interrupted is left as it is.`,
  parameters: [{ name: 'Command', isOptional: true, form: 'rest' }],
  qualifiers: {
    INPUT: { help: 'A command procedure for it to obey.', value: 'required' },
    LOG: { help: '/NOLOG does not say when it starts and ends.' },
    LOGICAL_NAMES: { help: '/NOLOGICAL_NAMES gives it none of yours.' },
    NOTIFY: { help: 'With /NOWAIT, says when it has ended.' },
    OUTPUT: { help: 'A file for its output (.LOG).', value: 'required' },
    PROCESS: { help: 'Its name. Default: your username and a number.', value: 'required' },
    SYMBOLS: { help: '/NOSYMBOLS gives it none of yours.' },
    WAIT: { help: '/NOWAIT lets it run beside you, without the terminal to read.' },
  },
  *perform(context, command) {
    const [waits, logs] = [command.has('WAIT', true), command.has('LOG', true)];
    const { name, finalStatus = SS.NORMAL } = yield* explaining(
      '%DCL-E-SPAWN, the subprocess could not be created',
      spawn(context, {
        command: trimBlanks(command.parameter(0)),
        input: command.value('INPUT'),
        output: command.value('OUTPUT'),
        name: command.value('PROCESS'),
        copiesSymbols: command.has('SYMBOLS', true),
        copiesNames: command.has('LOGICAL_NAMES', true),
        notifies: command.has('NOTIFY'),
        waits,
        logs,
      }),
    );
    if (logs)
      yield* waits
        ? announceReturn(context)
        : putMessage(context.frame, [`%DCL-S-SPAWNED, process ${name} spawned`]);
    if (!waits) return SS.NORMAL;
    yield* requestControlY(context);
    return finalStatus & 1 ? finalStatus : finalStatus | INHIBIT_MESSAGE;
  },
};

const attachCommand: BuiltIn = {
  name: 'ATTACH',
  help: 'Gives the terminal to another process of your job, which is waiting in SPAWN or ATTACH.',
  parameters: [{ name: 'Process', isOptional: true }],
  qualifiers: { IDENTIFICATION: { help: 'Names the process by its PID.', value: 'required' } },
  *perform(context, command) {
    const { exec, pcb } = context.frame;
    const pid = command.value('IDENTIFICATION')?.padStart(8, '0');
    const target = exec.processes
      .all()
      .find((other) =>
        pid
          ? hex(other.extendedPid) === pid
          : other.group === pcb.group && other.name === command.parameter(0),
      );
    yield* attach(context, target);
    yield* requestControlY(context);
    yield* announceReturn(context);
  },
};

export const SUBPROCESS_COMMANDS = [spawnCommand, attachCommand];

/** The arguments: command, input, output, flags, name, PID, status, event flag, AST and its parameter. */
function* spawnForImage(context: Context): Routine<number> {
  const { frame } = context;
  const text = (index: number): string | undefined =>
    trimBlanks(textArgument(frame, index, '')) || undefined;
  const [command = '', flags] = [text(0), longArgument(frame, 3, 0)];
  if (command.length > MAX_COMMAND_LENGTH) return LIB.INVARG;
  const flag = frame.argument(7) === 0 ? undefined : frame.memory.readByte(frame.argument(7));
  if (flag !== undefined) check(yield* frame.call('SYS$CLREF', flag));
  const { extendedPid = 0 } = yield* spawn(context, {
    command,
    input: text(1),
    output: text(2),
    name: text(4),
    waits: !(flags & FLAGS.NOWAIT),
    copiesSymbols: !(flags & FLAGS.NOCLISYM),
    copiesNames: !(flags & FLAGS.NOLOGNAM),
    notifies: (flags & FLAGS.NOTIFY) !== 0,
    logs: false,
    completion: {
      statusAddress: frame.argument(6),
      flag,
      ast: frame.argument(8),
      parameter: frame.argument(9),
    },
  });
  setOptionalLong(frame, 5, extendedPid);
  return SS.NORMAL;
}

export const SUBPROCESS_CALLS = {
  LIB$SPAWN: spawnForImage,
  *LIB$ATTACH(context: Context): Routine<number> {
    const { frame } = context;
    yield* attach(context, frame.exec.processes.withExtendedPid(longArgument(frame, 0) >>> 0));
    return SS.NORMAL;
  },
};
