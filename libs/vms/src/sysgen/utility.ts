// SYSGEN, an editor of parameters. Its work area starts as a copy of the ACTIVE ones, and nothing
// changes until a WRITE: ACTIVE for the running system, CURRENT for the next boot, or a file.
import {
  type Command,
  commandLoop,
  helpText,
  parseCommand,
  type ParsedCommand,
  type Syntax,
  trimBlanks,
} from '../cli';
import { hex, ParameterError, type ParameterValues, PRV, SS, VmsError } from '../defs';
import {
  checkBootable,
  type Executive,
  type Facility,
  type Frame,
  procedure,
  type Routine,
  type SystemImage,
  tellOperator,
} from '../exec';
import { createFile, findFile, formatSpec, parseSpec, readFile } from '../files';
import {
  commandLine,
  explaining,
  failure,
  putLines,
  putMessage,
  report,
  unsupported,
} from '../rtl';
import { ALL_NAMES, isDynamic } from './catalog';
import { decoding, readCurrent, writeCurrent } from './current';
import { autoconfigure, autoconfigureInKernel, deviceLines } from './devices';
import { type Baseline, decodeParameters, encodeParameters } from './parameter-file';
import { type Edit, EDITS, WorkArea } from './work-area';

interface Action extends Syntax {
  obey(frame: Frame, area: WorkArea, command: ParsedCommand): Routine<'exit' | void> | 'exit';
}

const activeParameters = ({ parameters }: Executive): ParameterValues =>
  Object.fromEntries(ALL_NAMES.map((name) => [name, parameters[name]])) as ParameterValues;

function* use(frame: Frame, area: WorkArea, source: string): Routine {
  const { boot } = frame.exec;
  if (source === 'ACTIVE') return area.use('Active', activeParameters(frame.exec));
  if (source === 'DEFAULT') return area.use('Default', boot.defaults);
  if (source === 'CURRENT') return area.use('Current', yield* readCurrent(frame));
  const spec = parseSpec(frame, source, '.PAR');
  const problem = `%SYSGEN-E-OPENIN, error opening ${formatSpec(spec)} as input`;
  const file = yield* explaining(problem, findFile(frame, spec));
  const bytes = yield* explaining(problem, readFile(frame, file));
  area.use(
    formatSpec(file),
    decoding(spec, () => decodeParameters(bytes, boot)),
  );
}

function announce({ exec, pcb }: Frame, code: string, which: string): void {
  const by = `process ID ${hex(pcb.extendedPid)}`;
  tellOperator(exec, `%SYSGEN-I-${code}, ${which} system parameters modified by ${by}`);
}

function* writeActive(frame: Frame, values: ParameterValues): Routine {
  const { parameters } = frame.exec;
  if (!frame.hasPrivilege(PRV.CMKRNL)) throw new VmsError(SS.NOCMKRNL);
  const changed = ALL_NAMES.filter((name) => values[name] !== parameters[name]);
  for (const name of changed.filter(isDynamic)) Object.assign(parameters, { [name]: values[name] });
  announce(frame, 'WRITEACT', 'ACTIVE');
  const notes = changed
    .filter((name) => !isDynamic(name))
    .map((name) => `%SYSGEN-I-NOTDYNAMIC, ${name} takes WRITE CURRENT and a reboot`);
  yield* putMessage(frame, notes);
}

/** Why SYSBOOT would refuse these parameters, if it would. */
export function bootProblem(
  image: SystemImage,
  { defaults }: Baseline,
  values: ParameterValues,
): string | void {
  const PHYSICALPAGES = Math.min(values.PHYSICALPAGES, defaults.PHYSICALPAGES);
  try {
    checkBootable(image, { ...values, PHYSICALPAGES });
  } catch (error) {
    if (error instanceof ParameterError) return error.message;
    throw error;
  }
}

function* write(frame: Frame, values: ParameterValues, target: string): Routine {
  if (target === 'ACTIVE') return yield* writeActive(frame, values);
  if (target === 'CURRENT') {
    const message = '%SYSGEN-E-OPENOUT, error writing the current parameters';
    yield* explaining(message, writeCurrent(frame, values));
    announce(frame, 'WRITECUR', 'CURRENT');
    const problem = bootProblem(frame.exec.image, frame.exec.boot, values);
    if (problem)
      yield* putMessage(frame, [`%SYSGEN-W-NOBOOT, the next boot will fail: ${problem}`]);
    return;
  }
  const spec = parseSpec(frame, target, '.PAR');
  yield* explaining(
    `%SYSGEN-E-OPENOUT, error opening ${formatSpec(spec)} as output`,
    createFile(frame, spec, encodeParameters(values)),
  );
}

function* verify(frame: Frame): Routine {
  const problem = bootProblem(frame.exec.image, frame.exec.boot, yield* readCurrent(frame));
  if (problem) throw failure(`%SYSGEN-E-NOBOOT, the next boot will fail: ${problem}`, SS.BADPARAM);
}

const refusal = (name: string, what: string): Action => ({
  name,
  help: `Is refused: ${what} is not available.`,
  parameters: [{ name: 'Rest', isOptional: true, form: 'rest' }],
  obey() {
    throw unsupported(what);
  },
});

const VERBS: readonly (Action | Edit)[] = [
  ...EDITS,
  {
    name: 'USE',
    help: 'Fills the work area from ACTIVE, CURRENT, DEFAULT or a parameter file.',
    parameters: [{ name: 'Source' }],
    obey: (frame, area, command) => use(frame, area, command.parameter(0)),
  },
  {
    name: 'WRITE',
    help: `Stores the work area in ACTIVE, CURRENT or a parameter file.
ACTIVE changes the dynamic parameters at once, and needs CMKRNL. CURRENT is for this node's next boot, and needs SYSPRV.`,
    parameters: [{ name: 'Destination' }],
    obey: (frame, area, command) => write(frame, area.values, command.parameter(0)),
  },
  {
    name: 'VERIFY',
    help: 'Fails, and says why, if the CURRENT parameters cannot boot.',
    obey: verify,
  },
  {
    name: 'AUTOCONFIGURE',
    help: 'Adds the devices that a boot does not need, such as LPA0, to the I/O database. It needs CMKRNL.',
    parameters: [{ name: 'ALL' }],
    obey: autoconfigure,
  },
  {
    name: 'SHOW/DEVICE',
    help: "Shows each driver's controllers and units. /DEVICE=LP shows only LPDRIVER's.",
    qualifiers: { DEVICE: { help: "The start of a driver's name.", value: 'optional' } },
    obey: (frame, _, command) => putLines(frame, deviceLines(frame.exec, command.value('DEVICE'))),
  },
  ...['CONNECT', 'LOAD', 'RELOAD'].map((name) => refusal(name, 'loading a driver')),
  refusal('DISABLE', 'a value out of range'),
  ...['CREATE', 'INSTALL'].map((name) => refusal(name, 'a further page or swap file')),
  {
    name: 'HELP',
    help: 'Explains a command.',
    parameters: [{ name: 'Topic', isOptional: true, form: 'rest' }],
    obey: (frame, _, command) => putLines(frame, helpText(VERBS, command.parameter(0))),
  },
  { name: 'EXIT', help: 'Ends SYSGEN, as Ctrl/Z does. It writes nothing.', obey: () => 'exit' },
];

function* run(frame: Frame, text: string): Routine<number> {
  const { exec } = frame;
  const area = new WorkArea('SYSGEN', exec.boot.defaults, activeParameters(exec), 'Active');
  function* obey(command: ParsedCommand<Action | Edit>): Routine<'exit' | void> {
    const { definition } = command;
    if ('edit' in definition) return yield* putLines(frame, definition.edit(area, command));
    const outcome = definition.obey(frame, area, command);
    return outcome === 'exit' ? outcome : yield* outcome;
  }
  const given = trimBlanks(text);
  try {
    if (given === '') yield* commandLoop(frame, 'SYSGEN> ', VERBS, obey);
    else yield* obey(parseCommand(given, VERBS));
    return SS.NORMAL;
  } catch (error) {
    return yield* report(frame, error);
  }
}

export const sysgen: Command = {
  name: 'SYSGEN',
  help: `Shows and changes this node's system parameters, as MCR SYSGEN does.
Its commands are USE, SHOW, SET, WRITE, VERIFY, AUTOCONFIGURE and HELP; without one, it prompts.
To stop the node, use @SYS$SYSTEM:SHUTDOWN, or in a hurry RUN SYS$SYSTEM:OPCCRASH.`,
  parameters: [{ name: 'Command', isOptional: true, form: 'rest' }],
  run: (frame, command) => run(frame, command.parameter(0)),
};

/** For RUN SYS$SYSTEM:SYSGEN and MCR SYSGEN. */
export const sysgenFacility: Facility = {
  name: 'SYSGEN',
  routines: {
    SGN$START: procedure((frame) => run(frame, commandLine(frame))),
    SGN$AUTOCONFIGURE: autoconfigureInKernel,
  },
};
