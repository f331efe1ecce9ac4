// How DCL starts in a process that $CREPRC made to run LOGINOUT. One that was spawned takes over its
// owner's mode, symbols and logical names. Any other obeys its SYS$INPUT: a file as a command procedure,
// and a device line by line. A detached one first logs in as its creator, unless it has PRC$M_NOUAF.
import { Mode } from '@vaxcluster/vax';
import { logIn, startupOf } from '../authorization';
import { PRC_FLAG_BITS } from '../defs';
import { visibleTranslation } from '../files';
import { type Frame, NO_TERMINAL, PCB_STATUS, type Routine } from '../exec';
import { directStream, holdStream, putMessage, type Stream } from '../rtl';
import { openOutput, translationIn } from './levels';
import { type Context, Level, RESERVED_SYMBOLS } from './session';
import type { Subprocess } from './subprocess';
import type { DclSymbol, SymbolTable } from './symbols';

/** The bits that F$MODE reads. */
const MODE_BITS = PCB_STATUS.INTER | PCB_STATUS.BATCH | PCB_STATUS.NETWRK;

function copySymbols(symbols: readonly DclSymbol[], table: SymbolTable): void {
  for (const { name, shortest, value } of symbols) {
    if (RESERVED_SYMBOLS.includes(name)) continue;
    table.set(
      shortest < name.length ? `${name.slice(0, shortest)}*${name.slice(shortest)}` : name,
      value,
    );
  }
}

function setOutput(frame: Frame, stream: Stream): void {
  frame.exec.logicalNames.define(
    'process',
    'SYS$OUTPUT',
    holdStream(frame, stream),
    Mode.executive,
  );
}

function* inherit(
  { frame, session }: Context,
  { request, inheritance, name }: Subprocess,
): Routine {
  const { logicalNames } = frame.exec;
  const commands = [request.command, request.input && `@${request.input}`].filter(
    (line): line is string => Boolean(line),
  );
  session.levels.push(
    new Level(commands.length > 0 ? { kind: 'list', commands } : { kind: 'terminal' }),
  );
  session.prompt = inheritance.prompt;
  copySymbols(inheritance.globals, session.globals);
  copySymbols(inheritance.locals, session.level.symbols);
  for (const definition of inheritance.names) logicalNames.create('process', definition);
  for (const [table, names] of inheritance.tables)
    for (const definition of names) logicalNames.create(table, definition);
  const { output } = inheritance;
  // A file that the owner has open stays the owner's to flush and close.
  const ownOutput = request.output ? yield* openOutput(frame, request.output) : undefined;
  if (!output.name.endsWith(':'))
    setOutput(frame, { ...output, flush: undefined, close: undefined });
  if (request.logs && request.waits) {
    yield* putMessage(frame, [
      `%DCL-S-SPAWNED, process ${name} spawned`,
      `%DCL-S-ATTACHED, terminal now attached to process ${name}`,
    ]);
  }
  if (ownOutput) setOutput(frame, ownOutput);
}

/** Gives the session its first command level. */
export function* prepareCreatedProcess(context: Context): Routine {
  const { frame, session, sessionOf } = context;
  const { exec, pcb } = frame;
  const owner = pcb.owner === 0 ? undefined : exec.processes.withPid(pcb.owner);
  const candidates = owner ? [...sessionOf(owner).subprocesses] : [];
  const subprocess = candidates.find(
    ({ name, finalStatus }) => name === pcb.name && finalStatus === undefined,
  );
  if (owner && subprocess) {
    pcb.status |= owner.status & MODE_BITS;
    subprocess.extendedPid = pcb.extendedPid;
    session.seat = subprocess.seat;
    pcb.terminal = (subprocess.request.waits && owner.terminal) || NO_TERMINAL;
    return yield* inherit(context, subprocess);
  }
  session.seat.terminal = 'none';
  pcb.terminal = NO_TERMINAL;
  const [input, output] = ['SYS$INPUT', 'SYS$OUTPUT'].map((name) =>
    visibleTranslation(translationIn(frame, name, Mode.executive) ?? ''),
  );
  const stream = directStream(frame, input);
  session.levels.push(
    new Level(
      stream
        ? { kind: 'device', stream }
        : { kind: 'list', commands: [`@${input}/OUTPUT=${output}`] },
    ),
  );
  if (stream) setOutput(frame, yield* openOutput(frame, output));
  if (owner || (exec.control.creationFlags & (1 << PRC_FLAG_BITS.NOUAF)) !== 0) return;
  const user = yield* logIn(frame, { username: exec.control.username, kind: 'detached' });
  session.level.startupCommands.push(...startupOf(frame, user).commands);
}
