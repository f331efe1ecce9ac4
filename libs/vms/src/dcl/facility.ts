// DCL's entry points: from LOGINOUT, from an image's exit, from Ctrl/Y, and a utility's own in user mode.
import { Mode, PAGE_BYTES } from '@vaxcluster/vax';
import type { Startup } from '../authorization';
import { parseCommand } from '../cli';
import { CLI, LIB, SS, VmsError } from '../defs';
import {
  endDelay,
  entryPoint,
  type Facility,
  type Frame,
  PerProcess,
  procedure,
  type Outcome,
  type RoutineDefinition,
  type Routine,
  waitForNames,
} from '../exec';
import { cancelLinkWaits } from '../net';
import { cliArea, commandLine, report } from '../rtl';
import { UTILITY_COMMANDS } from '../utilities';
import { type BatchJob, prepareBatch } from './batch';
import { BUILT_IN_COMMANDS } from './commands';
import { complete, showStatus } from './completion';
import { interruptImage, requestControlY } from './control-y';
import { prepareCreatedProcess } from './created';
import { showActivity } from './control-t';
import { declareExitHandler, runDownImage } from './images';
import { interpret } from './interpreter';
import { LIBRARY_CALLS } from './library-calls';
import { type Context, Level, Session } from './session';
import { noteEndings, tellOwner } from './spawning';

const COMMANDS = [...BUILT_IN_COMMANDS, ...UTILITY_COMMANDS];

function contextOf(frame: Frame): Context {
  const sessions = frame.exec.stateOf(dclFacility);
  return { frame, session: sessions.of(frame), sessionOf: (pcb) => sessions.of({ pcb }) };
}

/** In supervisor mode, makes DCL the process's interpreter. With `commands`, it obeys those and logs out. */
export function* startDcl(frame: Frame, commands?: readonly string[], startup?: Startup): Routine {
  const context = contextOf(frame);
  const level = new Level(
    commands ? { kind: 'list', commands: [...commands] } : { kind: 'terminal' },
  );
  level.startupCommands.push(...(startup?.commands ?? []));
  context.session.isCaptive = startup?.isCaptive ?? false;
  context.session.levels.push(level);
  yield* declareExitHandler(frame);
  yield* requestControlY(context);
  yield* interpret(context);
}

/** In supervisor mode, runs the login procedures and then the job's, and logs out. */
export function startBatchDcl(frame: Frame, startup: Startup, job: BatchJob): Routine {
  const commands = [...startup.commands, ...prepareBatch(contextOf(frame).session, job)];
  return startDcl(frame, [], { ...startup, commands });
}

function* startInCreatedProcess(frame: Frame): Routine {
  const context = contextOf(frame);
  frame.exec.control.imageName = '';
  try {
    yield* prepareCreatedProcess(context);
  } catch (error) {
    yield* frame.call('SYS$EXIT', yield* report(frame, error));
  }
  yield* declareExitHandler(frame);
  yield* requestControlY(context);
  yield* interpret(context);
}

function* imageExit(frame: Frame): Routine {
  const context = contextOf(frame);
  const { session } = context;
  const isWanted = session.image !== 'abandoned';
  const { exitReason } = cliArea(frame);
  frame.emptyStack();
  const status = (yield* runDownImage(context)) ?? exitReason;
  if (isWanted) {
    yield* showStatus(context, status);
    if (session.level.procedure?.skipData()) yield* report(frame, new VmsError(CLI.SKPDAT));
    yield* complete(context, status);
  }
  yield* interpret(context);
}

function* controlY(frame: Frame): Routine {
  const context = contextOf(frame);
  const { session } = context;
  const isInImage = session.image === 'running' || session.image === 'abandoned';
  session.isControlYPending = true;
  if (isInImage) interruptImage(context);
  yield* requestControlY(context);
  const { mailboxChannel } = cliArea(frame);
  if (mailboxChannel !== 0) yield* frame.call('SYS$CANCEL', mailboxChannel);
  yield* cancelLinkWaits(frame);
  if (!isInImage) return yield* endDelay(frame);
  // DCL may never return from this AST, and the next Ctrl/Y must get in meanwhile.
  yield* frame.call('SYS$CLRAST');
  yield* interpret(context);
}

/** The transfer address of every utility. Its command line says which it is. */
function* utility(frame: Frame): Routine<number> {
  try {
    const command = parseCommand(commandLine(frame), COMMANDS);
    const { definition } = command;
    if (!('run' in definition)) return SS.BADPARAM;
    if (definition.parameters) yield* waitForNames(frame);
    return (yield* definition.run(frame, command)) ?? SS.NORMAL;
  } catch (error) {
    return yield* report(frame, error);
  }
}

function libraryCall(call: (context: Context) => Outcome): RoutineDefinition {
  return procedure((frame) => {
    const context = contextOf(frame);
    return context.session.levels.length === 0 ? LIB.NOCLI : call(context);
  });
}

export const dclFacility: Facility<PerProcess<Session>> = {
  name: 'DCL',
  routines: {
    DCL$IMAGE_EXIT: procedure(imageExit, Mode.supervisor),
    DCL$CONTROL_Y: procedure(controlY, Mode.supervisor),
    DCL$CREATED: entryPoint(startInCreatedProcess, Mode.supervisor),
    DCL$SUBPROCESS_ENDED: procedure((frame) => noteEndings(contextOf(frame)), Mode.supervisor),
    DCL$CONTROL_T: procedure((frame) => showActivity(contextOf(frame)), Mode.supervisor),
    DCL$UTILITY: procedure(utility),
    ...Object.fromEntries(
      Object.entries(LIBRARY_CALLS).map(([name, call]) => [name, libraryCall(call)]),
    ),
  },
  start(exec) {
    exec.onRundown((frame, mode) => {
      if (mode === Mode.kernel) tellOwner(contextOf(frame));
    });
    return new PerProcess(
      exec,
      () => new Session(COMMANDS, exec.parameters.CLISYMTBL * PAGE_BYTES),
    );
  },
};
