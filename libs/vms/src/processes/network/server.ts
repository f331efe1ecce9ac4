// A network process, from its creation by NETACP until it takes up the link that was offered to it. It
// logs in, and then either becomes a FAL or has DCL run the task, which finds the link in SYS$NET.
//
// A call that gives no name and password logs in as its caller, since every node has the same users.
import { Mode } from '@vaxcluster/vax';
import { logIn, startupOf, type User } from '../../authorization';
import { startDcl } from '../../dcl';
import { NETWORK_OBJECT, SS, upcase, VmsError, type Xwb } from '../../defs';
import { type Frame, NO_TERMINAL, type Routine } from '../../exec';
import { findFiles, formatSpec, parseSpec, serveFileAccess } from '../../files';
import { isParting, LogicalLink, netFacility, offerOf, takeAccessControl } from '../../net';

const LOG_FILE = 'SYS$LOGIN:NETSERVER.LOG';
const STANDARD_NAMES = ['SYS$INPUT', 'SYS$OUTPUT', 'SYS$ERROR', 'SYS$COMMAND'];
const TASK_DEFAULTS = ['SYS$LOGIN:.COM', 'SYS$LOGIN:.EXE'];

/** The parts of an XWB that outlast it, since the caller may give up while the server is logging in. */
export interface Call extends Pick<Xwb, 'node' | 'caller' | 'object' | 'task'> {
  readonly accessControl: string | undefined;
}

function offeredLink({ exec, pcb }: Frame): Xwb | undefined {
  return exec.stateOf(netFacility).offeredTo(pcb).at(0);
}

/** In kernel mode. Undefined if the caller has given up already. */
export function takeCall(frame: Frame): Call | undefined {
  const xwb = offeredLink(frame);
  if (!xwb) return undefined;
  const { node, caller, object, task } = xwb;
  const define = (name: string, text: string): number =>
    frame.exec.logicalNames.define('process', name, text, Mode.executive);
  for (const name of STANDARD_NAMES) define(name, `_${NO_TERMINAL}`);
  define('SYS$NET', offerOf(xwb));
  define('SYS$REM_NODE', `${node}::`);
  define('SYS$REM_ID', caller);
  frame.pcb.terminal = NO_TERMINAL;
  return { node, caller, object, task, accessControl: takeAccessControl(xwb) };
}

/** Never returns. */
function* refuse(frame: Frame, status: number): Routine {
  const xwb = offeredLink(frame);
  if (xwb) frame.exec.stateOf(netFacility).links.release(xwb, status);
  yield* frame.call('SYS$EXIT', status);
}

function admit(frame: Frame, { node, caller, accessControl }: Call): Routine<User> {
  const [username, password = ''] = upcase(accessControl ?? '')
    .trim()
    .split(/\s+/);
  const claim = accessControl === undefined ? { username: caller } : { username, password };
  return logIn(frame, { ...claim, kind: 'network', source: `${node}::${caller}` });
}

/** The commands that run the task. Throws if there is none. */
function* commandsFor(frame: Frame, task: string): Routine<string[]> {
  for (const defaults of task === '' ? [] : TASK_DEFAULTS) {
    const file = (yield* findFiles(
      frame,
      parseSpec(frame, `${task}${defaults.slice(-4)}`, defaults),
    )).at(0);
    if (file?.type === '.COM') return [`@${formatSpec(file)}/OUTPUT=${LOG_FILE}`];
    if (file) return [`DEFINE/USER_MODE SYS$OUTPUT ${LOG_FILE}`, `RUN ${formatSpec(file)}`];
  }
  throw new VmsError(SS.NOSUCHOBJ);
}

/** In supervisor mode. */
export function* serveCall(frame: Frame, call: Call): Routine {
  let refusal: number = SS.INVLOGIN;
  let user: User;
  let commands: string[];
  try {
    user = yield* admit(frame, call);
    if (call.object === NETWORK_OBJECT.FAL) return frame.leaveFor('FAL$START', Mode.user);
    refusal = SS.NOSUCHOBJ;
    commands = yield* commandsFor(frame, call.task);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    return yield* refuse(frame, refusal);
  }
  yield* startDcl(frame, commands, startupOf(frame, user));
}

/** In user mode. Rundown closes the file that a lost link leaves open. */
export function* fal(frame: Frame): Routine {
  let status: number = SS.NORMAL;
  try {
    const link = yield* LogicalLink.open(frame, frame.exec.logicalNames.translate('SYS$NET') ?? '');
    yield* serveFileAccess(frame, link);
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    if (!isParting(error)) status = error.status;
  }
  yield* frame.call('SYS$EXIT', status);
}
