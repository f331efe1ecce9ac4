// Spawning, from the owner's side. $CREPRC makes a subprocess that runs LOGINOUT, and what it is to
// inherit waits in the owner's session. When it is deleted its owner gets a supervisor-mode AST.
import { Mode } from '@vaxcluster/vax';
import { LIB, type Pcb, SS, VmsError } from '../defs';
import {
  delay,
  flipPriority,
  type Frame,
  intervalOfMs,
  LNM_FLAGS,
  type LogicalName,
  type Routine,
} from '../exec';
import { formatSpec, isPermanentFileName, parseSpec } from '../files';
import { check, putMessage, standardStream } from '../rtl';
import { requestControlY } from './control-y';
import type { Context } from './session';
import type { SpawnRequest, Subprocess } from './subprocess';

const MAX_NAME_LENGTH = 15;
const STANDARD_NAME = /^SYS\$(INPUT|OUTPUT|ERROR|COMMAND)$/;
const DELETION_POLL_MS = 10;

function freeName({ exec: { processes }, pcb }: Frame): string {
  for (let number = 1; ; number++) {
    const suffix = `_${number}`;
    const name = processes.jobOf(pcb).username.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
    if (!processes.withName(name, pcb.group)) return name;
  }
}

const isInherited = ({ mode, attributes }: LogicalName): boolean =>
  mode !== Mode.user && (attributes & LNM_FLAGS.CONFINE) === 0;

function ownTables({ exec: { logicalNames } }: Frame): Subprocess['inheritance']['tables'] {
  const directory = logicalNames.list('processDirectory').filter(isInherited);
  const created = logicalNames
    .createdTables('processDirectory')
    .filter((table) => directory.some(({ name }) => name === table.name));
  return [
    ['processDirectory', directory],
    ...created.map((table) => [table, logicalNames.list(table).filter(isInherited)] as const),
  ];
}

function* inheritance(
  { frame, session }: Context,
  request: SpawnRequest,
): Routine<Subprocess['inheritance']> {
  const names = frame.exec.logicalNames
    .list('process')
    .filter(isInherited)
    .filter(
      ({ name, translation }) => !STANDARD_NAME.test(name) && !isPermanentFileName(translation),
    );
  return {
    globals: request.copiesSymbols ? session.globals.all() : [],
    locals: request.copiesSymbols ? session.levels.flatMap(({ symbols }) => symbols.all()) : [],
    names: request.copiesNames ? names : names.filter(({ name }) => name === 'TT'),
    tables: request.copiesNames ? ownTables(frame) : [],
    prompt: session.prompt,
    output: yield* standardStream(frame, 'SYS$OUTPUT', 'write'),
  };
}

/** An installed image's privileges stay with it. */
function* createProcess(frame: Frame, { name }: Subprocess): Routine<number> {
  const { exec, pcb } = frame;
  const lent = exec.addressSpaces.headerOf(pcb).imagePrivileges & ~exec.control.permanentPrivileges;
  const privileges = new Uint8Array(BigUint64Array.of(pcb.privileges & ~lent).buffer);
  const terminal = pcb.terminal && `_${pcb.terminal}`;
  const pid = new Uint32Array(1);
  const identity = [privileges, 0, name, flipPriority(pcb.basePriority), 0, 0, 0];
  check(
    yield* frame.call(
      'SYS$CREPRC',
      new Uint8Array(pid.buffer),
      'SYS$SYSTEM:LOGINOUT',
      terminal,
      terminal,
      terminal,
      ...identity,
    ),
  );
  return pid[0];
}

function* awaitTerminal({ frame, session }: Context, isPossible = (): boolean => true): Routine {
  while (session.seat.terminal === 'gave' && isPossible()) yield* frame.call('SYS$HIBER');
  session.seat.terminal = 'has';
}

/** Returns once the terminal is back, unless the request does not wait. */
export function* spawn(context: Context, given: SpawnRequest): Routine<Subprocess> {
  const { frame, session } = context;
  const { exec, pcb } = frame;
  // The subprocess may not have the logical names to translate them with.
  const fullName = (text: string | undefined, type: string): string | undefined =>
    text && formatSpec(parseSpec(frame, text, type));
  const request = {
    ...given,
    input: fullName(given.input, '.COM'),
    output: fullName(given.output, '.LOG'),
  };
  const seat = { ...session.seat };
  const subprocess: Subprocess = {
    request,
    inheritance: yield* inheritance(context, request),
    name: request.name ?? freeName(frame),
    seat: { terminal: request.waits ? 'has' : 'none' },
    imageCount: exec.addressSpaces.headerOf(pcb).imageCount,
  };
  session.subprocesses.add(subprocess);
  if (request.waits) session.seat.terminal = 'gave';
  try {
    subprocess.extendedPid = yield* createProcess(frame, subprocess);
  } catch (error) {
    session.subprocesses.delete(subprocess);
    Object.assign(session.seat, seat);
    throw error;
  }
  if (!request.waits) return subprocess;
  const exists = (): boolean =>
    exec.processes.withExtendedPid(subprocess.extendedPid ?? 0) !== undefined;
  yield* awaitTerminal(context, exists);
  // Its name and its quota are free only when it has quite gone.
  while (subprocess.finalStatus !== undefined && exists())
    yield* delay(frame, intervalOfMs(DELETION_POLL_MS));
  return subprocess;
}

/** Hands the terminal to another process of the job, which must be waiting for it. */
export function* attach(context: Context, target: Pcb | undefined): Routine {
  const { frame, session, sessionOf } = context;
  if (!target) throw new VmsError(SS.NONEXPR);
  if (target.jib !== frame.pcb.jib || session.seat.terminal !== 'has')
    throw new VmsError(LIB.ATTREQREF);
  const { seat } = sessionOf(target);
  if (seat.terminal !== 'gave') throw new VmsError(LIB.ATTREQREF);
  [seat.terminal, session.seat.terminal] = ['has', 'gave'];
  check(
    yield* frame.call('SYS$WAKE', new Uint8Array(Uint32Array.of(target.extendedPid).buffer), 0),
  );
  yield* awaitTerminal(context);
}

/** In the subprocess, as it is deleted. */
export function tellOwner({ frame: { exec, pcb }, sessionOf }: Context): void {
  const owner = pcb.owner === 0 ? undefined : exec.processes.withPid(pcb.owner);
  if (!owner) return;
  const { subprocesses, seat } = sessionOf(owner);
  const subprocess = [...subprocesses].find(({ extendedPid }) => extendedPid === pcb.extendedPid);
  if (!subprocess) return;
  subprocess.finalStatus = exec.control.finalStatus;
  if (subprocess.seat.terminal === 'has' && seat.terminal === 'gave') seat.terminal = 'has';
  exec.asts.send(owner, Mode.supervisor, 'DCL$SUBPROCESS_ENDED');
}

/** The owner's AST. It acts for the image, and so touches only what user mode could. */
export function* noteEndings(context: Context): Routine {
  const { frame, session } = context;
  const { exec, pcb } = frame;
  for (const subprocess of [...session.subprocesses]) {
    const { request, finalStatus, imageCount, name } = subprocess;
    if (finalStatus === undefined) continue;
    session.subprocesses.delete(subprocess);
    if (session.seat.terminal === 'has' && subprocess.seat.terminal === 'has') {
      yield* requestControlY(context);
      yield* frame.call('SYS$WAKE', 0, 0);
    }
    if (request.notifies) yield* putMessage(frame, [`Subprocess ${name} has completed`]);
    if (!request.completion || imageCount !== exec.addressSpaces.headerOf(pcb).imageCount) continue;
    const { statusAddress, flag, ast, parameter } = request.completion;
    const memory = exec.processSpace[Mode.user];
    if (memory.canWrite(statusAddress, 4)) memory.writeLong(statusAddress, finalStatus);
    if (flag !== undefined) yield* frame.call('SYS$SETEF', flag);
    if (ast !== 0) yield* frame.call('SYS$DCLAST', ast, parameter, Mode.user);
  }
}
