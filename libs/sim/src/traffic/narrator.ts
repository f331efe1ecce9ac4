// Turns the packets on the CI into the rows of a message chart. Polls and acknowledgements are left
// out. A packet is shown when it is first lost and when it is first carried, however often it is sent.
import type { Packet } from '@vaxcluster/ci';
import { type ChartEntry, type ChartMessage, History, MAX_CHART_ENTRIES } from '@vaxcluster/views';
import {
  type CarriedMessage,
  decodeLockMessage,
  decodePacket,
  describeClusterMessage,
  describeLockMessage,
  describeNetworkPacket,
  describePeerMessage,
  type LockDatabaseSnapshot,
  type LockMessage,
  printable,
} from '@vaxcluster/vms';

const MAX_REMEMBERED = 50_000;
const EXECUTIVE_MODE = 1;
const SENT_BY_OWNER: readonly LockMessage['kind'][] = [
  ...(['lookup', 'request', 'resubmit', 'convert', 'convertDown'] as const),
  ...(['cancel', 'askToCancel', 'dequeue', 'inquire'] as const),
];

/** What a message is about. */
type Subject = Pick<ChartMessage, 'path' | 'topic'>;
type Saying = Subject & Pick<ChartMessage, 'text'>;
type Ends = Pick<ChartMessage, 'from' | 'to'>;

const MEMBERSHIP: Subject = { path: [], topic: 'membership' };
const UNKNOWN: Subject = { path: [], topic: 'lock' };

const subjectOf = (names: readonly string[], accessMode: number): Subject => ({
  path: names.map(printable),
  topic: accessMode <= EXECUTIVE_MODE ? 'system' : 'lock',
});

const sayingOf = (topic: Subject['topic'], text: string | undefined): Saying | undefined =>
  text === undefined ? undefined : { path: [], topic, text };

export class Narrator {
  readonly entries = new History<ChartEntry>(MAX_CHART_ENTRIES);
  private readonly wasCarried = new RecentMap<boolean>();
  /** Most messages give only a lock's ID. By node and ID, this has its resource. */
  private readonly subjects = new RecentMap<Subject>();
  private readonly namesByCsid = new RecentMap<string>();

  constructor(private readonly nameOfPort: (port: number) => string | undefined) {}

  note(timeMs: number, text: string): void {
    this.entries.add({ kind: 'note', timeMs, text });
  }

  /** Catches up on a node whose locks were taken before anybody listened. */
  learn(node: string, { localCsid, resources }: LockDatabaseSnapshot): void {
    this.namesByCsid.set(`${localCsid}`, node);
    for (const { parentNames, name, accessMode, granted, converting, waiting } of resources) {
      const subject = subjectOf([...parentNames, name], accessMode);
      for (const { id } of [...granted, ...converting, ...waiting])
        this.remember(node, id, subject);
    }
  }

  hear(timeMs: number, { source, destination, bytes }: Packet, isCarried: boolean): void {
    const packet = decodePacket(bytes);
    const [from, to] = [source, destination].map(this.nameOfPort);
    if (packet?.id === undefined || from === undefined || to === undefined) return;
    const key = `${source} ${destination} ${packet.id}`;
    const before = this.wasCarried.get(key);
    if (before === true || before === isCarried) return;
    this.wasCarried.set(key, isCarried);

    const fate = isCarried ? (before === false ? 'resent' : 'carried') : 'lost';
    const sayings =
      packet.type === 'lastGasp'
        ? [{ ...MEMBERSHIP, text: 'last gasp: I am going down' }]
        : packet.messages.flatMap((message) => this.read(message, { from, to }) ?? []);
    for (const saying of sayings) {
      this.entries.add({ kind: 'message', timeMs, from, to, fate, ...saying });
    }
  }

  private read(carried: CarriedMessage, ends: Ends): Saying | undefined {
    if (carried.facility === 'cnxman') {
      const { message } = carried;
      const members = message.type === 'commit' ? message.view.members : [];
      for (const { csid, name } of members) this.namesByCsid.set(`${csid}`, name);
      return { ...MEMBERSHIP, text: describeClusterMessage(message) };
    }
    if (carried.facility === 'network')
      return sayingOf('network', describeNetworkPacket(carried.bytes));
    if (carried.facility === 'server')
      return sayingOf('system', describePeerMessage(carried.bytes));
    const message = decodeLockMessage(carried.bytes);
    if (!message) return undefined;
    const text = describeLockMessage(message, (csid) => this.namesByCsid.get(`${csid}`));
    return { ...this.follow(message, ends), text };
  }

  /** Finds a message's subject, and remembers it under the lock's IDs at both ends. */
  private follow(message: LockMessage, { from, to }: Ends): Subject {
    if (message.kind === 'allResubmitted') return MEMBERSHIP;
    if (message.kind === 'probeLock') return this.recall(to, message.masterId) ?? UNKNOWN;
    if ('path' in message) {
      const wait = message.path[message.kind === 'probeProcess' ? message.path.length - 1 : 0];
      return this.recall(this.namesByCsid.get(`${wait.ownerCsid}`), wait.lockId) ?? UNKNOWN;
    }
    if (message.kind === 'inform') return this.recall(to, -message.askerPid) ?? UNKNOWN;
    if (!('lockId' in message)) return subjectOf([message.name], message.accessMode);

    const [owner, master] = SENT_BY_OWNER.includes(message.kind) ? [from, to] : [to, from];
    const subject =
      'parentId' in message
        ? subjectOf(
            [...(this.recall(master, message.parentId)?.path ?? []), message.name],
            message.accessMode,
          )
        : this.recall(owner, message.lockId);
    if (!subject) return UNKNOWN;
    this.remember(owner, message.lockId, subject);
    if ('masterId' in message) this.remember(master, message.masterId, subject);
    // The answer to $GETLKI names only who asked. No lock has a negative ID.
    if ('askerPid' in message) this.remember(owner, -message.askerPid, subject);
    return subject;
  }

  private remember(node: string, id: number, subject: Subject): void {
    this.subjects.set(`${node} ${id}`, subject);
  }

  private recall(node: string | undefined, id: number): Subject | undefined {
    return this.subjects.get(`${node} ${id}`);
  }
}

/** Keeps at least the last MAX_REMEMBERED settings, and at most twice as many. */
class RecentMap<Value> {
  private newer = new Map<string, Value>();
  private older = new Map<string, Value>();

  get(key: string): Value | undefined {
    return this.newer.get(key) ?? this.older.get(key);
  }

  set(key: string, value: Value): void {
    if (this.newer.size >= MAX_REMEMBERED)
      [this.older, this.newer] = [this.newer, new Map<string, Value>()];
    this.newer.set(key, value);
  }
}
