// Ctrl/Y. The terminal driver queues a supervisor-mode AST, which can break into any image. DCL then
// reads commands from inside that AST, on top of the image, and CONTINUE is simply the AST's return.
import { AP, Mode } from '@vaxcluster/vax';
import { INHIBIT_MESSAGE, IO_FUNCTION, SS } from '../defs';
import {
  currentModeOf,
  type Frame,
  IO_MODIFIER,
  makePsl,
  pushOnStackOf,
  type Routine,
} from '../exec';
import { imagesOf } from '../image';
import { check, failure, IO_FLAG } from '../rtl';
import { logOut } from './completion';
import { abandon } from './images';
import { enterInterruption } from './levels';
import type { Context, Departure } from './session';

/** In an AST's argument list. The PSL follows it. */
const AST_SAVED_PC = 16;

/** The driver delivers one AST for each request, so this is called again after every Ctrl/Y. */
export function* requestControlY({ frame, session }: Context): Routine {
  const func = IO_FUNCTION.SETMODE | IO_MODIFIER.CTRLYAST;
  const ast = session.isControlYEnabled ? frame.exec.symbol('DCL$CONTROL_Y') : 0;
  session.terminalChannel ||= yield* assignTerminal(frame);
  yield* frame.call(
    'SYS$QIOW',
    IO_FLAG,
    session.terminalChannel,
    func,
    0,
    0,
    0,
    ast,
    0,
    Mode.supervisor,
    0,
    0,
    0,
  );
}

function* assignTerminal(frame: Frame): Routine<number> {
  const channel = new Uint16Array(1);
  check(
    yield* frame.call('SYS$ASSIGN', `_${frame.pcb.terminal}`, new Uint8Array(channel.buffer), 0, 0),
  );
  return channel[0];
}

/** What an installed image may do, the commands that are typed meanwhile may not. */
export function interruptImage({ frame: { exec, pcb }, session }: Context): void {
  const phd = exec.addressSpaces.headerOf(pcb);
  session.image = 'interrupted';
  session.suspendedPrivileges =
    pcb.privileges & phd.imagePrivileges & ~exec.control.permanentPrivileges;
  pcb.privileges = phd.privileges = pcb.privileges & ~session.suspendedPrivileges;
}

/** Goes back to the interrupted image, if there is one. */
export function resumeImage({ frame: { exec, pcb }, session }: Context): Departure | undefined {
  if (session.image !== 'interrupted') return undefined;
  return () => {
    session.image = 'running';
    pcb.privileges = exec.addressSpaces.headerOf(pcb).privileges =
      pcb.privileges | session.suspendedPrivileges;
  };
}

/** Makes the interrupted image go on by signalling SS$_DEBUG, which its traceback handler acts on. */
export function signalDebugger({ frame, session }: Context): void {
  const { memory, exec } = frame;
  const [, , , pc, psl] = frame.arguments();
  const refusal = (text: string): Error => failure(`%DCL-W-NODEBUG, ${text}`, SS.ABORT);
  if (session.level.source.kind !== 'interruption' || session.image !== 'interrupted')
    throw refusal('no image has been interrupted');
  if (!imagesOf(frame).mapped.at(0)?.image.traceback)
    throw refusal('the image was linked without traceback');
  const signal = [3, SS.DEBUG, pc, psl];
  if (currentModeOf(psl ?? 0) !== Mode.user || !pushOnStackOf(frame, Mode.user, signal))
    throw refusal('the image is not running on a user-mode stack');
  const savedPc = (frame.registers[AP] >>> 0) + AST_SAVED_PC;
  memory.writeLong(savedPc, exec.symbol('EXE$SRCHANDLER'));
  memory.writeLong(savedPc + 4, makePsl(Mode.user));
}

/** Between two commands: takes the innermost ON CONTROL_Y action, or else turns to the terminal. */
export function* takeControlY(context: Context): Routine<Departure | void> {
  const { session } = context;
  const { levels, level } = session;
  session.isControlYPending = false;
  if (level.source.kind === 'interruption' || (level.isInteractive && session.image === 'none'))
    return undefined;
  const depth = levels.findLastIndex(({ controlYCommand }) => controlYCommand !== undefined);
  const command = levels[depth]?.controlYCommand;
  if (command !== undefined) {
    return /^CONT[A-Z]*$/i.test(command)
      ? resumeImage(context)
      : yield* abandon(context, command, depth + 1);
  }
  if (levels[0].isInteractive) return enterInterruption(context);
  session.status = SS.ABORT | INHIBIT_MESSAGE;
  return yield* logOut(context);
}
