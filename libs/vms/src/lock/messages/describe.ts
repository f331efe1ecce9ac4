// What each lock message says, in a sentence, for traces and the web console.
import { hex, LKI, LOCK_STATE, nameOf, printable, SS } from '../../defs';
import type { ValueBlock } from '../database/value-block';
import { MODE_NAMES, only } from '../modes';
import type { LockMessage, MessageKind } from './formats';

type NodeNamer = (csid: number) => string;
type Sentences = { [Kind in MessageKind]: (message: LockMessage<Kind>, node: NodeNamer) => string };

const lock = ({ lockId }: { lockId: number }): string => `lock ${hex(lockId)}`;
const resource = ({ name }: { name: string }): string => printable(name);
const modeOf = ({ mode }: { mode: number }): string => MODE_NAMES[mode];
const reason = (status: number): string => nameOf(SS, status) ?? hex(status);
const inTheWay = (isBlocking: boolean): string => (isBlocking ? ', and blocks a request' : '');

function valueNote(value: ValueBlock | undefined): string {
  if (!value) return '';
  return value.isValid ? ', with a new value block' : ', and the value block is invalid';
}

function standing(message: LockMessage<'resubmit'>): string {
  const held = MODE_NAMES[message.grantedMode];
  if (message.state === LOCK_STATE.GRANTED) return `granted in ${held}`;
  if (message.state === LOCK_STATE.WAITING) return `waiting for ${modeOf(message)}`;
  return `converting from ${held} to ${modeOf(message)}`;
}

const SENTENCES: Sentences = {
  lookup: (m) => `who masters ${resource(m)}?`,
  request: (m) => `may I lock ${resource(m)} in ${modeOf(m)}?`,
  convert: (m) => `may I convert ${lock(m)} to ${modeOf(m)}?`,
  convertDown: (m) => `I have converted ${lock(m)} to ${modeOf(m)}${valueNote(m.value)}`,
  cancel: (m) => `I have cancelled the conversion of ${lock(m)}, and keep ${modeOf(m)}`,
  askToCancel: (m) => `cancel the conversion of ${lock(m)}, unless it is granted`,
  dequeue: (m) => `I have released ${lock(m)}${valueNote(m.value)}`,

  youAreMaster: (m) => `you now master ${resource(m)}`,
  resend: (m, node) =>
    m.isMaster
      ? `${node(m.csid)} masters ${resource(m)}`
      : `I do not master ${resource(m)}: ask its directory, ${node(m.csid)}`,
  removeEntry: (m) => `I no longer master ${resource(m)}`,
  bequeath: (m) => `it is your turn to master ${resource(m)}`,

  granted: (m) => `${lock(m)} is granted in ${modeOf(m)}${inTheWay(m.isBlocking)}`,
  queued: (m) => `${lock(m)} must wait`,
  refused: (m) => `${lock(m)} is refused: ${reason(m.status)}`,
  grantedLate: (m) => `${lock(m)} is now granted in ${modeOf(m)}${inTheWay(m.isBlocking)}`,
  cancelled: (m) => `the conversion of ${lock(m)} has ended: ${reason(m.status)}`,
  blocking: (m) => {
    const wanted = MODE_NAMES.filter((_, mode) => (m.wantedModes & only(mode)) !== 0);
    return `${lock(m)} blocks a request for ${wanted.join(' or ')}`;
  },

  resubmit: (m) => `I have ${lock(m)} on ${resource(m)}, ${standing(m)}`,
  restored: (m) => `${lock(m)} is back in its queue`,
  allResubmitted: () => 'all my locks are back in their queues',

  inquire: (m) => `what is LKI$_${nameOf(LKI, m.item) ?? m.item} for ${lock(m)}?`,
  inform: (m) => (m.piece ? `here are ${m.piece.length} bytes of the answer` : 'that lock is gone'),

  probeProcess: (m) => `what does process ${hex(m.path[m.path.length - 1].blockerPid)} wait for?`,
  probeLock: (m) => `who is in the way of ${lock(m)}?`,
  cycleFound: (m) => `${lock(m.path[0])} seems to be deadlocked`,
  confirmCycle: (m) => `is ${lock(m.path[0])} still deadlocked? (step ${m.step + 1})`,
};

/** As in "who masters FILE_1?". A node is shown by its CSID unless `nameOfNode` knows better. */
export function describeLockMessage<Kind extends MessageKind>(
  message: LockMessage<Kind>,
  nameOfNode: (csid: number) => string | undefined = () => undefined,
): string {
  return SENTENCES[message.kind](message, (csid) => nameOfNode(csid) ?? `node ${hex(csid)}`);
}
