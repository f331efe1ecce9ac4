// What each node's OPCOM tells the others, and broadcasts for their terminals. A broadcast is shown as
// it arrives, and needs no OPCOM at either end.
import { cnxmanFacility, type Member } from '../../cnxman';
import { OPERATOR_MESSAGE } from '../../defs';
import {
  type Audience,
  broadcast,
  type Executive,
  isOpcomRunning,
  postToOpcom,
  type RelayedBroadcast,
} from '../../exec';
import { wire } from '../../scs';

const { checked, oneOf, record, text, u16, u32 } = wire;

const AUDIENCE = oneOf({
  'all users': {},
  'all terminals': {},
  terminal: { text },
  user: { text },
});

const PEER_MESSAGE = oneOf({
  /** The sender has just started, and knows of no requests. */
  hello: {},
  display: { classes: u32, text },
  /** The sender has this request waiting for an answer. */
  pending: { number: u32, classes: u32, text },
  /** The sender has no request of this number, which is not to be used again. */
  closed: { number: u32 },
  reply: { number: u32, status: u16, operator: text, text },
  broadcast: { audience: AUDIENCE, control: u32, sender: u16, text },
});
export type PeerMessage = wire.Decoded<typeof PEER_MESSAGE>;

const SENTENCES: Record<PeerMessage['type'], string> = {
  hello: 'my OPCOM has started',
  display: 'show this to your operators',
  pending: 'a request waits for an operator',
  closed: 'that request is closed',
  reply: 'an operator has answered',
  broadcast: 'broadcast this to your terminals',
};

/** For the message chart. Undefined if the message is malformed. */
export function describePeerMessage(bytes: Uint8Array): string | undefined {
  const message = wire.tryDecode(PEER_MESSAGE, bytes);
  return message && SENTENCES[message.type];
}

/** As it lies in OPCOM's mailbox. */
export const FROM_PEER = record({
  csid: checked(u32, (csid) => csid !== 0),
  message: PEER_MESSAGE,
});

export function otherMembers(exec: Executive): Member[] {
  const { link } = exec.stateOf(cnxmanFacility);
  return link.members().filter(({ csid }) => csid !== link.localCsid);
}

export function sendToPeers(
  exec: Executive,
  message: PeerMessage,
  peers: readonly Pick<Member, 'csid'>[] = otherMembers(exec),
): void {
  const { servers } = exec.stateOf(cnxmanFacility);
  for (const { csid } of peers) servers.send(csid, wire.encode(PEER_MESSAGE, message));
}

function sentAudience(audience: Audience): wire.Decoded<typeof AUDIENCE> {
  if (typeof audience === 'string') return { type: audience };
  return 'username' in audience
    ? { type: 'user', text: audience.username }
    : { type: 'terminal', text: audience.terminal };
}

function receivedAudience(audience: wire.Decoded<typeof AUDIENCE>): Audience {
  if (audience.type === 'user') return { username: audience.text };
  return audience.type === 'terminal' ? { terminal: audience.text } : audience.type;
}

function relay(
  exec: Executive,
  { audience, text, control, sender, nodes }: RelayedBroadcast,
): boolean {
  if (exec.stateOf(cnxmanFacility).link.isCongested) return false;
  const peers = otherMembers(exec).filter(({ name }) => nodes?.includes(name) ?? true);
  sendToPeers(
    exec,
    { type: 'broadcast', audience: sentAudience(audience), control, sender, text },
    peers,
  );
  return true;
}

function receive(exec: Executive, csid: number, bytes: Uint8Array): void {
  const message = wire.decode(PEER_MESSAGE, bytes);
  if (message.type === 'broadcast')
    broadcast(exec, receivedAudience(message.audience), message.text, message);
  else if (isOpcomRunning(exec))
    postToOpcom(exec, OPERATOR_MESSAGE.PEER, wire.encode(FROM_PEER, { csid, message }));
}

export function connectToPeers(exec: Executive): void {
  exec.terminals.relayBroadcast = (message): boolean => relay(exec, message);
  exec.stateOf(cnxmanFacility).servers.onMessage = (csid, bytes): void =>
    receive(exec, csid, bytes);
}
