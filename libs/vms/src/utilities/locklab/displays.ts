// LOCKLAB's SHOW commands.
import type { ParsedCommand } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import {
  hex,
  LKI,
  LKI_ENTRY,
  LOCK_MODE,
  LOCK_STATE,
  printable,
  PRV,
  SS,
  VmsError,
} from '../../defs';
import type { Frame, Routine } from '../../exec';
import { MODE_NAMES, snapshotLocks, snapshotResourceOf } from '../../lock';
import { check, putLines } from '../../rtl';
import { describeValue, FLAG } from './announcements';
import { EVENT_FLAG, lockItem, lockLongword } from './lock-information';
import type { Entry, Notebook } from './notebook';
import { type Action, flagsIn, parentIdIn } from './requests';

const MAX_LISTED = 500;
const QUEUES = [
  ['Granted', LOCK_STATE.GRANTED],
  ['Converting', LOCK_STATE.CONVERT],
  ['Waiting', LOCK_STATE.WAITING],
] as const;

interface Standing {
  readonly state: number;
  readonly grantedMode: number;
  readonly requestedMode: number;
}

interface ListedLock extends Standing {
  readonly id: number;
  readonly csid: number;
  readonly extendedPid: number;
}

interface Target {
  readonly name: string;
  readonly parentId: number;
  readonly flags: number;
}

function nodeName({ exec }: Frame, csid: number | undefined): string {
  const members = exec.stateOf(cnxmanFacility).link.members();
  return members.find((member) => member.csid === csid)?.name ?? 'unknown';
}

function modesOf({ state, grantedMode, requestedMode }: Standing): string {
  const modes = state === LOCK_STATE.CONVERT ? [grantedMode, requestedMode] : [requestedMode];
  return (state === LOCK_STATE.GRANTED ? [grantedMode] : modes)
    .map((mode) => MODE_NAMES[mode])
    .join('->');
}

const columns = (widths: readonly number[], ...cells: (string | number)[]): string =>
  cells
    .map((cell, index) => String(cell).padEnd(widths[index] ?? 0))
    .join('')
    .trimEnd();

/** From this node's own database, since no service lets user mode ask about an inner mode's locks. */
function systemLockLines(frame: Frame): string[] {
  if (!frame.hasPrivilege(PRV.SYSLCK)) throw new VmsError(SS.NOSYSLCK);
  const widths = [10, 12, 8, 8, 16];
  const rows = snapshotLocks(frame.exec).resources.flatMap((resource) => {
    const { group, granted, converting, waiting, masterCsid, parentNames, name } = resource;
    const path = [...parentNames, name].map(printable).join(' / ');
    return (group === 0 ? [granted, converting, waiting] : []).flatMap((locks, index) =>
      locks
        .filter(({ copy }) => copy !== 'master')
        .map(({ id, extendedPid, grantedMode = 0, requestedMode = 0 }) => {
          const [queue, state] = QUEUES[index];
          const owner = frame.exec.processes.all().find((pcb) => pcb.extendedPid === extendedPid);
          const modes = modesOf({ state, grantedMode, requestedMode });
          return columns(
            widths,
            hex(id),
            queue,
            modes,
            nodeName(frame, masterCsid),
            owner?.name ?? '',
            path,
          );
        }),
    );
  });
  if (rows.length === 0) return ['This node has no system-wide locks'];
  return [columns(widths, 'ID', 'Queue', 'Mode', 'Master', 'Process', 'Resource'), ...rows];
}

export const showLocks: Action = function* (frame, command, notebook) {
  if (command.has('SYSTEM')) return yield* putLines(frame, systemLockLines(frame));
  const widths = [6, 10, 12, 8, 8, 8];
  const locks = yield* notebook.locks();
  const lines = [columns(widths, 'Lock', 'ID', 'Queue', 'Mode', 'Master', 'Parent', 'Resource')];
  for (const { number, lockId, name } of locks) {
    const { value } = yield* lockItem(frame, lockId, LKI.STATE);
    const [requestedMode, grantedMode, state] = [0, 1, 2].map((at) => value.getInt8(at));
    const parentId = yield* lockLongword(frame, lockId, LKI.PARENT);
    const master = nodeName(frame, yield* lockLongword(frame, lockId, LKI.SYSTEM));
    const queue = QUEUES.find(([, queueState]) => queueState === state)?.[0] ?? '';
    const parent = locks.find((entry) => entry.lockId === parentId)?.number ?? '';
    const modes = modesOf({ state, grantedMode, requestedMode });
    lines.push(columns(widths, number, hex(lockId), queue, modes, master, parent, printable(name)));
  }
  yield* putLines(frame, locks.length > 0 ? lines : ['You have no locks']);
};

/** The resource of one of the user's locks if the word means one, and otherwise what is spelt out. */
function* targetOf(frame: Frame, command: ParsedCommand, notebook: Notebook): Routine<Target> {
  const word = command.parameter(0);
  const isSpeltOut = command.has('PARENT') || command.has('SYSTEM');
  const own = isSpeltOut ? undefined : (yield* notebook.matching(word)).at(0);
  if (!own)
    return { name: word, parentId: yield* parentIdIn(command, notebook), flags: flagsIn(command) };
  const isSystemWide = (yield* lockLongword(frame, own.lockId, LKI.NAMSPACE)) >>> 31 === 1;
  const parentId = yield* lockLongword(frame, own.lockId, LKI.PARENT);
  return { name: own.name, parentId, flags: isSystemWide ? FLAG.SYSTEM : 0 };
}

function listedLocks(list: DataView): ListedLock[] {
  const { offset, lengthBytes } = LKI_ENTRY;
  return Array.from({ length: list.byteLength / lengthBytes }, (_, index) => {
    const entry = index * lengthBytes;
    return {
      id: list.getUint32(entry + offset.remoteId, true),
      csid: list.getUint32(entry + offset.remoteCsid, true),
      extendedPid: list.getUint32(entry + offset.extendedPid, true),
      state: list.getInt8(entry + offset.state),
      grantedMode: list.getUint8(entry + offset.grantedMode),
      requestedMode: list.getUint8(entry + offset.requestedMode),
    };
  });
}

function queueLines(frame: Frame, locks: readonly ListedLock[], own: readonly Entry[]): string[] {
  return QUEUES.flatMap(([title, state]) => {
    const lines = locks
      .filter((lock) => lock.state === state)
      .map((lock) => {
        const isOwn = lock.extendedPid === frame.pcb.extendedPid;
        const entry = isOwn ? own.find(({ lockId }) => lockId === lock.id) : undefined;
        const owner = `process ${hex(lock.extendedPid)}  lock ID ${hex(lock.id)}`;
        const note = entry ? `  (your lock ${entry.number})` : '';
        return columns([8, 8], modesOf(lock), nodeName(frame, lock.csid), owner + note);
      });
    return (lines.length > 0 ? lines : ['none']).map((line, index) =>
      columns([14], index === 0 ? `  ${title}:` : '', line),
    );
  });
}

function* describeResource(
  frame: Frame,
  probe: Entry,
  name: string,
  notebook: Notebook,
): Routine<string[]> {
  const { lockId } = probe;
  const own = yield* notebook.locks();
  const { value, isCutShort } = yield* lockItem(
    frame,
    lockId,
    LKI.LOCKS,
    MAX_LISTED * LKI_ENTRY.lengthBytes,
  );
  const locks = listedLocks(value).filter(
    (lock) => lock.id !== lockId || lock.extendedPid !== frame.pcb.extendedPid,
  );
  const resource = snapshotResourceOf(frame.exec, lockId);
  const path = [...(resource?.parentNames ?? []), name].map(printable).join(' / ');
  const directory = `  Directory:  ${nodeName(frame, resource?.directoryCsid)}`;
  if (locks.length === 0) return [`Resource ${path} has no locks`, directory];
  return [
    `Resource ${path}`,
    `  Master:     ${nodeName(frame, resource?.masterCsid)}`,
    directory,
    `  Value:      ${describeValue(probe.value, probe.status)}`,
    ...queueLines(frame, locks, own),
    ...(isCutShort ? [`  Only the first ${MAX_LISTED} locks are shown`] : []),
  ];
}

/** $GETLKI needs a lock to ask about. A null lock that does not queue is in nobody's way. */
export const showResource: Action = function* (frame, command, notebook) {
  const { name, parentId, flags } = yield* targetOf(frame, command, notebook);
  const probe = notebook.spare;
  const args = [EVENT_FLAG, LOCK_MODE.NL, probe.address, flags | FLAG.EXPEDITE | FLAG.VALBLK];
  check(yield* frame.call('SYS$ENQW', ...args, name, parentId, 0, 0, 0, 0, 0));
  let lines: string[];
  try {
    lines = yield* describeResource(frame, probe, name, notebook);
  } finally {
    yield* frame.call('SYS$DEQ', probe.lockId, 0, 0, 0);
  }
  yield* putLines(frame, lines);
};
