// Ctrl/Y. The terminal driver queues a supervisor-mode AST, which can break into any image. DCL then
// reads commands from inside that AST, on top of the image, and CONTINUE is simply the AST's return.
import { Mode } from '@vaxcluster/vax';
import { INHIBIT_MESSAGE, IO_FUNCTION, SS } from '../defs';
import { type Frame, IO_MODIFIER, type Routine } from '../exec';
import { check, IO_FLAG } from '../rtl';
import { logOut } from './completion';
import { abandon } from './images';
import { enterInterruption } from './levels';
import type { Context, Departure } from './session';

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
