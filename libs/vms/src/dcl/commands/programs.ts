// Commands that start programs, and that end or resume them.
import { normalize, Scanner } from '../../cli';
import { check, pidArgument } from '../../rtl';
import { logOut } from '../completion';
import { resumeImage, signalDebugger } from '../control-y';
import { runDownImage, runProgram } from '../images';
import { leaveLevel, unwind } from '../levels';
import type { BuiltIn } from '../session';
import { createsProcess, PROCESS_QUALIFIERS, runInNewProcess } from './run-process';
import { SUBPROCESS_COMMANDS } from './subprocesses';

const run: BuiltIn = {
  name: 'RUN',
  shortForms: ['R'],
  help: `Runs an image. The default file type is .EXE.
Any qualifier but /DEBUG runs it in a new process: a subprocess, unless /DETACHED or /UIC is given.`,
  parameters: [{ name: 'File' }],
  qualifiers: {
    DEBUG: { help: '/NODEBUG runs an image that was linked /DEBUG without a debugger.' },
    ...PROCESS_QUALIFIERS,
  },
  endsInterruption: true,
  perform: (context, command) =>
    createsProcess(command)
      ? runInNewProcess(context.frame, command)
      : runProgram(context, {
          file: command.parameter(0),
          defaults: '.EXE',
          line: '',
          wantsDebugger: command.uses.has('DEBUG') ? command.has('DEBUG') : undefined,
        }),
};

const mcr: BuiltIn = {
  name: 'MCR',
  help: `Runs an image, by default from SYS$SYSTEM, and gives it the rest of the line.
The program reads that with LIB$GET_FOREIGN. A symbol whose value is a dollar sign and a file, as in NAME :== $SYS$LOGIN:PROGRAM, is a foreign command that does the same.`,
  parameters: [{ name: 'File and text', form: 'rest' }],
  endsInterruption: true,
  perform(context, command) {
    const scanner = new Scanner(command.parameter(0));
    const file = scanner.value(/[^ \t/"]+/y) ?? '';
    return runProgram(context, {
      file,
      defaults: 'SYS$SYSTEM:.EXE',
      line: normalize(scanner.rest()),
    });
  },
};

const continueCommand: BuiltIn = {
  name: 'CONTINUE',
  shortForms: ['C'],
  help: 'Resumes the image or procedure that Ctrl/Y interrupted. In a procedure it does nothing.',
  keepsStatus: true,
  *perform(context) {
    if (context.session.level.source.kind !== 'interruption') return undefined;
    yield* leaveLevel(context);
    return resumeImage(context);
  },
};

const debug: BuiltIn = {
  name: 'DEBUG',
  help: `Calls the debugger into the image that Ctrl/Y interrupted.
To start under the debugger, use MACRO/DEBUG, LINK/DEBUG and RUN. At DBG>, HELP lists its commands. After DEFINE LIB$DEBUG DELTA, the debugger is DELTA.`,
  keepsStatus: true,
  *perform(context) {
    signalDebugger(context);
    yield* leaveLevel(context);
    return resumeImage(context);
  },
};

const stop: BuiltIn = {
  name: 'STOP',
  help: `Ends an interrupted image, without calling its exit handlers, and every procedure.
Given a process on this node, deletes that process instead.`,
  parameters: [{ name: 'Process', isOptional: true }],
  qualifiers: { IDENTIFICATION: { help: 'Names the process by its PID.', value: 'required' } },
  keepsStatus: true,
  *perform(context, command) {
    const [name, pid] = [command.parameter(0), command.value('IDENTIFICATION')];
    if (name !== '' || pid !== undefined) {
      return check(yield* context.frame.call('SYS$DELPRC', pidArgument(pid), name || 0));
    }
    yield* unwind(context);
    context.frame.emptyStack();
    return yield* runDownImage(context);
  },
};

const logout: BuiltIn = {
  name: 'LOGOUT',
  shortForms: ['LO'],
  help: 'Ends the session and deletes the process.',
  qualifiers: {
    BRIEF: { help: 'Says only when, which is the default outside a batch job.' },
    FULL: { help: 'Adds what the process has used.' },
  },
  perform(context, command) {
    const isChosen = command.has('FULL') || command.has('BRIEF');
    return logOut(context, isChosen ? command.has('FULL') : undefined);
  },
};

export const PROGRAM_COMMANDS = [
  run,
  mcr,
  continueCommand,
  debug,
  stop,
  logout,
  ...SUBPROCESS_COMMANDS,
];
