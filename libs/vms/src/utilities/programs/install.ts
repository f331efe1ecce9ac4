// INSTALL, which keeps this node's known file list. It takes commands such as `ADD FILE/OPEN`, and also
// the older form, in which the file comes first and a qualifier says what to do: `FILE/DELETE`.
import {
  type Command,
  helpText,
  matchNegatable,
  parseCommand,
  type ParsedCommand,
  type Qualifier,
  readCommandLine,
  type Syntax,
  trimBlanks,
} from '../../cli';
import { hex, type Kfe, PRV, RMS, SS, upcase, VmsError } from '../../defs';
import { type Facility, type Frame, procedure, type Routine } from '../../exec';
import { findFile, formatSpec, type ParsedSpec, parseSpec, readFile, splitSpec } from '../../files';
import { decodeImage, KFE_FLAGS, knownFiles } from '../../image';
import {
  commandLine,
  explaining,
  failure,
  getLine,
  PRIVILEGE_NAMES,
  privilegeMask,
  privilegeNames,
  putLines,
  report,
} from '../../rtl';

const { PROTECT, LIM, PROCPRIV, OPEN, HDRRES, SHARED } = KFE_FLAGS;
const FLAG_NAMES = {
  Open: OPEN,
  Hdr: HDRRES,
  Shar: SHARED,
  Prv: PROCPRIV,
  Prot: PROTECT,
  Lnkbl: LIM,
};
/** Each of them keeps the file open. */
const FLAG_QUALIFIERS = {
  OPEN,
  HEADER_RESIDENT: HDRRES,
  SHARED,
  PRIVILEGED: PROCPRIV,
  PROTECTED: PROTECT,
};

const ATTRIBUTES: Readonly<Record<string, Qualifier>> = {
  OPEN: { help: 'Keeps the file open, so that it need not be looked up.' },
  HEADER_RESIDENT: { help: 'Keeps its header in memory.' },
  SHARED: { help: 'Makes global sections of its read-only sections.' },
  PRIVILEGED: { help: 'Whoever runs it has these privileges meanwhile.', value: 'list' },
  PROTECTED: { help: 'Lets a shareable image offer system services of its own.' },
};

interface Verb extends Syntax {
  obey(frame: Frame, command: ParsedCommand): Routine | undefined;
}

const specIn = (frame: Frame, command: ParsedCommand): ParsedSpec =>
  parseSpec(frame, command.parameter(0), 'SYS$SYSTEM:.EXE');

function requirePrivilege(frame: Frame): void {
  if (!frame.hasPrivilege(PRV.CMKRNL)) throw new VmsError(SS.NOCMKRNL);
}

function entryNamed(frame: Frame, command: ParsedCommand): Kfe {
  const spec = specIn(frame, command);
  const kfe = knownFiles(frame.exec).find(spec);
  if (kfe) return kfe;
  throw failure(`%INSTALL-W-NOKFEFND, known file entry not found for ${formatSpec(spec)}`, RMS.FNF);
}

/** What the qualifiers do not mention stays as it was in the entry that is being replaced. */
function attributesIn(command: ParsedCommand, old?: Kfe): [flags: number, privileges: bigint] {
  let flags = 0;
  for (const [name, flag] of Object.entries(FLAG_QUALIFIERS)) {
    if (command.has(name, ((old?.flags ?? 0) & flag) !== 0)) flags |= flag | OPEN;
  }
  let privileges = command.uses.has('PRIVILEGED') ? 0n : (old?.privileges ?? 0n);
  for (const word of command.list('PRIVILEGED')) {
    const { name, isNegated } = matchNegatable(word, PRIVILEGE_NAMES);
    privileges = isNegated ? privileges & ~privilegeMask(name) : privileges | privilegeMask(name);
  }
  return [flags, privileges];
}

function* enter(frame: Frame, command: ParsedCommand, isReplacing: boolean): Routine {
  requirePrivilege(frame);
  const file = yield* findFile(frame, specIn(frame, command));
  const image = decodeImage(yield* readFile(frame, file));
  const known = knownFiles(frame.exec);
  const old = known.find({ ...file, version: ';' });
  if (old && !isReplacing)
    throw failure('%INSTALL-E-DUPLKFE, the image is installed already', SS.DUPLNAM);
  const [flags, privileges] = attributesIn(command, old);
  if (flags & PROCPRIV && image.traceback) {
    throw failure(
      '%INSTALL-E-IMGTRACED, a privileged image must be linked /NOTRACEBACK',
      SS.BADPARAM,
    );
  }
  known.add(file, image, flags | (image.version ? LIM : 0), privileges);
  if (old) known.remove(old);
}

const entering =
  (isReplacing: boolean): Verb['obey'] =>
  (frame, command) =>
    explaining(
      `%INSTALL-E-FAIL, failed to create entry for ${formatSpec(specIn(frame, command))}`,
      enter(frame, command, isReplacing),
    );

function describe(frame: Frame, kfe: Kfe, command: ParsedCommand): string[] {
  const { name, version } = splitSpec(kfe.file);
  const flags = Object.entries(FLAG_NAMES).map(([word, flag]) =>
    kfe.flags & flag ? word : ' '.repeat(word.length),
  );
  const details = [
    `Entry access count         = ${kfe.useCount}`,
    `Entry address              = ${hex(kfe.address)}`,
    `Global section count       = ${kfe.sectionCount}`,
    ...(kfe.flags & PROCPRIV ? [`Privileges = ${privilegeNames(kfe.privileges).join(' ')}`] : []),
  ];
  const sections = knownFiles(frame.exec)
    .globalSections(kfe)
    .reverse()
    .map((gsd) => {
      const { referenceCount } = frame.exec.globalSections.entryOf(gsd);
      return `${gsd.name.padEnd(24)} PRM SYS  Pagcnt/Refcnt=${gsd.pageCount}/${referenceCount}`;
    });
  const more = [
    ...(command.has('FULL') ? details : []),
    ...(command.has('GLOBAL') ? sections : []),
  ];
  return [
    `   ${(name + version).padEnd(16)} ${flags.join(' ')}`.trimEnd(),
    ...more.map((line) => `        ${line}`),
  ];
}

function* list(frame: Frame, command: ParsedCommand): Routine {
  const entries =
    command.parameter(0) === '' ? knownFiles(frame.exec).list() : [entryNamed(frame, command)];
  const groups = new Map<string, string[]>();
  for (const kfe of entries.sort((a, b) => (a.file < b.file ? -1 : 1))) {
    const { device, directory, type } = splitSpec(kfe.file);
    const heading = device + directory + type;
    groups.set(heading, [...(groups.get(heading) ?? []), ...describe(frame, kfe, command)]);
  }
  yield* putLines(
    frame,
    [...groups].flatMap(([heading, lines]) => ['', heading, ...lines]),
  );
}

function remove(frame: Frame, command: ParsedCommand): undefined {
  requirePrivilege(frame);
  knownFiles(frame.exec).remove(entryNamed(frame, command));
}

function purge(frame: Frame): undefined {
  const known = knownFiles(frame.exec);
  requirePrivilege(frame);
  for (const kfe of known.list()) known.remove(kfe);
}

const FILE = [{ name: 'File' }];
const VERBS: readonly Verb[] = [
  ...['ADD', 'CREATE'].map((name) => ({
    name,
    help: 'Installs an image.',
    parameters: FILE,
    qualifiers: ATTRIBUTES,
    obey: entering(false),
  })),
  {
    name: 'REPLACE',
    help: "Installs an image's newest version, with the attributes that it had.",
    parameters: FILE,
    qualifiers: ATTRIBUTES,
    obey: entering(true),
  },
  ...['DELETE', 'REMOVE'].map((name) => ({
    name,
    help: 'Takes an image off the list.',
    parameters: FILE,
    obey: remove,
  })),
  { name: 'PURGE', help: 'Takes every image off the list.', obey: purge },
  {
    name: 'LIST',
    help: 'Shows one installed image, or all.',
    parameters: [{ name: 'File', isOptional: true }],
    qualifiers: {
      FULL: { help: 'With its counts and privileges.' },
      GLOBAL: { help: 'With its global sections.' },
    },
    obey: list,
  },
  {
    name: 'HELP',
    help: 'Explains a command. EXIT or Ctrl/Z ends INSTALL.',
    parameters: [{ name: 'Topic', isOptional: true, form: 'rest' }],
    obey: (frame, command) => putLines(frame, helpText(VERBS, command.parameter(0))),
  },
];

/** Puts a line of the older form into the newer. */
function withVerb(line: string): string {
  const [first] = upcase(line).split(/[\s/]/);
  if (first.length >= 3 && VERBS.some(({ name }) => name.startsWith(first))) return line;
  const [qualifier, verb = 'ADD'] = /\/(DEL|LIS|REP)\w*/i.exec(line) ?? [''];
  const isListing = qualifier === '' && /\/(FUL|GLO)/i.test(line);
  return `${isListing ? 'LIST' : verb} ${line.replace(qualifier, '')}`;
}

function* obey(frame: Frame, line: string): Routine<number> {
  try {
    const command = parseCommand(withVerb(line), VERBS);
    yield* command.definition.obey(frame, command) ?? [];
    return SS.NORMAL;
  } catch (error) {
    return yield* report(frame, error);
  }
}

function* run(frame: Frame, text: string): Routine<number> {
  const given = trimBlanks(text.replace(/^\s*\/COM\w*/i, ''));
  if (given !== '') return yield* obey(frame, given);
  for (let status: number = SS.NORMAL; ;) {
    const line = yield* readCommandLine((prompt) => getLine(frame, prompt), 'INSTALL> ');
    if (line === undefined || /^EXIT?$/i.test(line)) return status;
    if (line !== '') status = yield* obey(frame, line);
  }
}

export const install: Command = {
  name: 'INSTALL',
  help: `Makes images known to this node, as in INSTALL ADD SYS$LOGIN:PROGRAM/OPEN/SHARED.
Its commands are ADD, REPLACE, DELETE, PURGE, LIST and HELP; without one, it prompts. Changes need CMKRNL.`,
  parameters: [{ name: 'Command', isOptional: true, form: 'rest' }],
  run: (frame, command) => run(frame, command.parameter(0)),
};

/** For RUN SYS$SYSTEM:INSTALL. */
export const installFacility: Facility = {
  name: 'INSTALL',
  routines: { INS$START: procedure((frame) => run(frame, commandLine(frame))) },
};
