// $BRKTHRU and the older $BRDCST: messages for terminals, which break into whatever those are doing.
// They pass Ctrl/S and Ctrl/O, so a broadcast never waits.
import {
  BROADCAST_CLASS,
  BROADCAST_FLAG_BITS,
  BROADCAST_TARGET,
  DEVICE_MESSAGE,
  masksOf,
  PRV,
  RSN,
  SS,
  upcase,
  VmsError,
  writeQuad,
} from '../../defs';
import type { Executive } from '../executive';
import { ownerOf } from '../io/access';
import { RECORD } from '../io/carriage-control';
import { kernelService } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { checkEventFlag, clearEventFlag, postEventFlag } from '../sched/event-flags';
import { hasMode, hasMode2, TT, TT2 } from './modes';
import type { TerminalUnit } from './unit';

const { NOREFRESH, CLUSTER } = masksOf(BROADCAST_FLAG_BITS);
const { DEVICE, USERNAME, ALLUSERS, ALLTERMS } = BROADCAST_TARGET;
const MAX_CLASS = 63;

/** Terminals of this node: one by name, those of a user, those with a user, or all. */
export type Audience =
  { readonly terminal: string } | { readonly username: string } | 'all users' | 'all terminals';

/** A message for the terminals of the other members, or of those among `nodes`. */
export interface RelayedBroadcast {
  readonly audience: Audience;
  readonly text: string;
  readonly control: number;
  /** Its BROADCAST_CLASS. */
  readonly sender: number;
  readonly nodes?: readonly string[];
}

interface BroadcastOptions extends Partial<Pick<RelayedBroadcast, 'control' | 'sender'>> {
  readonly refreshes?: boolean;
}

export interface BroadcastCounts {
  readonly sent: number;
  /** Set to NOBROADCAST, or against the message's class. */
  readonly refused: number;
}

function usernameAt(exec: Executive, { ucb }: TerminalUnit): string | undefined {
  const pcb = exec.processes.withPid(ucb.loginPid);
  return pcb && exec.processes.jobOf(pcb).username;
}

function unitsOf(exec: Executive, audience: Audience): TerminalUnit[] {
  return exec.terminals.units.filter((unit) => {
    if (!unit.line.session) return false;
    if (audience === 'all terminals') return true;
    if (audience === 'all users') return unit.ucb.loginPid !== 0;
    if ('username' in audience) return usernameAt(exec, unit) === audience.username;
    return exec.devices.nameOf(unit.ucb) === audience.terminal;
  });
}

/** From any context. A terminal is named as `TTA0`. */
export function broadcast(
  exec: Executive,
  audience: Audience,
  text: string,
  { control = RECORD, sender = BROADCAST_CLASS.GENERAL, refreshes = true }: BroadcastOptions = {},
): BroadcastCounts {
  const units = unitsOf(exec, audience);
  const listening = units.filter(
    ({ ucb }) => ((ucb.refusedBroadcasts >> BigInt(sender)) & 1n) === 0n,
  );
  const willing = listening.filter(({ ucb }) => !hasMode(ucb, TT.NOBRDCST));
  const length = String.fromCharCode(text.length & 0xff, text.length >>> 8);
  for (const unit of listening.filter(({ ucb }) => hasMode2(ucb, TT2.BRDCSTMBX)))
    unit.notify(DEVICE_MESSAGE.TRMBRDCST, length + text);
  for (const unit of willing) {
    unit.screen.finishLine('echo');
    unit.write(text, control, { refreshes });
  }
  return { sent: willing.length, refused: units.length - willing.length };
}

/** Without OPER, a process can reach only its own job's terminals and its own user's. */
function audienceOf(frame: Frame, type: number, nameAddress: number): Audience {
  const { exec, pcb, memory } = frame;
  const allow = (audience: Audience, isOwn = false): Audience => {
    if (!isOwn && !frame.hasPrivilege(PRV.OPER)) throw new VmsError(SS.NOOPER);
    return audience;
  };
  if (type === ALLUSERS) return allow('all users');
  if (type === ALLTERMS) return allow('all terminals');
  if (type === USERNAME) {
    const username = upcase(memory.readString(nameAddress)).trim();
    return allow({ username }, username === exec.processes.jobOf(pcb).username);
  }
  if (type !== DEVICE) throw new VmsError(SS.BADPARAM);
  const ucb = exec.devices.find(memory.readString(nameAddress));
  if (!exec.terminals.units.some((unit) => unit.ucb.address === ucb.address))
    throw new VmsError(SS.DEVOFFLINE);
  return allow({ terminal: exec.devices.nameOf(ucb) }, ownerOf(exec, ucb)?.jib === pcb.jib);
}

function readMessage({ exec, memory }: Frame, descriptor: number): string {
  const text = memory.readString(descriptor);
  if (text.length > exec.parameters.MAXBUF) throw new VmsError(SS.BADPARAM);
  return text;
}

/** The status block counts this node's terminals that were sent it, that timed out, and that refused it. */
function breakThrough(frame: Frame): number | void {
  const [eventFlag, message, name, type, iosb, control, flags, sender, , ast, astParameter] =
    frame.arguments();
  const { exec, pcb, memory } = frame;
  checkEventFlag(eventFlag, pcb);
  clearEventFlag(pcb, eventFlag);
  if (iosb !== 0) writeQuad(memory, iosb, 0n);
  if (sender > MAX_CLASS) return SS.BADPARAM;
  const text = readMessage(frame, message);
  const audience = audienceOf(frame, type, name);
  const isRelayed = (flags & CLUSTER) !== 0 && type !== DEVICE;
  if (isRelayed && !exec.terminals.relayBroadcast({ audience, text, control, sender }))
    return frame.retryWhenAvailable(RSN.SCS, SS.INSFMEM);
  if (ast !== 0) exec.asts.queue(exec.asts.allocate(pcb, frame.callerMode, ast, astParameter));
  const refreshes = (flags & NOREFRESH) === 0;
  const { sent, refused } = broadcast(exec, audience, text, { control, sender, refreshes });
  if (iosb !== 0)
    memory.writeBytes(iosb, new Uint8Array(Uint16Array.of(SS.NORMAL, sent, 0, refused).buffer));
  postEventFlag(exec, pcb, eventFlag);
  return SS.NORMAL;
}

/** No device name means every terminal, and an empty one every user. */
function broadcastAndWait(frame: Frame): number {
  const [message, name, , control = RECORD] = frame.arguments();
  const type = name === 0 ? ALLTERMS : frame.memory.readWord(name) === 0 ? ALLUSERS : DEVICE;
  const text = readMessage(frame, message);
  const { sent } = broadcast(frame.exec, audienceOf(frame, type, name), text, { control });
  return type === DEVICE && sent === 0 ? SS.DEVOFFLINE : SS.NORMAL;
}

export const BROADCAST_SERVICES = {
  EXE$BRKTHRU: kernelService(11, breakThrough),
  EXE$BRDCST: kernelService(2, broadcastAndWait),
};
