// vaxcluster attach: joins this terminal to one on a node. On a real terminal every key goes to
// VMS, Ctrl/C and Ctrl/Y included, except Ctrl/], which detaches. Piped input is typed as lines.
import { InputError, noSuchNode } from '@vaxcluster/sim';
import type { WebSocket } from 'ws';
import type { ClientMessage, ServerMessage } from '../../../console/src';
import { ConsoleClient } from '../../../api/src/console-client';
import { EXIT, warn } from '../output';
import { typedLines } from '../typist';

const DETACH_KEY = '\x1d';
/** OPA0 never logs out, so after the last piped line it is left once it has been quiet this long. */
const QUIET_MS = 1000;

export interface AttachOptions {
  readonly url: string;
  readonly console?: boolean;
  readonly user?: string;
}

export async function attach(node: string, { url, console, user }: AttachOptions): Promise<number> {
  const client = new ConsoleClient(url);
  const { nodes } = await client.status();
  const names = nodes.map(({ name }) => name);
  if (!names.includes(node)) throw new InputError(noSuchNode(node, names));

  const query = { node, ...(console && { console: 'true' }), ...(user && { username: user }) };
  const socket = client.openSocket('/api/terminal', query);
  try {
    await new Promise<void>((detach, fail) => {
      socket.on('error', (error) => fail(client.unreachable(error)));
      socket.on('close', () => fail(new Error('the connection to the console was lost')));
      socket.on('message', (data: Buffer) =>
        show(node, JSON.parse(data.toString()) as ServerMessage, detach, fail),
      );
      socket.on('open', () => {
        if (process.stdin.isTTY) relayKeys(socket, node, detach);
        else relayLines(socket, console ? detach : undefined).catch(fail);
      });
    });
  } finally {
    if (process.stdin.isTTY) process.stdin.setRawMode(false);
    socket.terminate();
    process.stdout.write('\n');
  }
  return EXIT.success;
}

function show(
  node: string,
  message: ServerMessage,
  detach: () => void,
  fail: (error: Error) => void,
): void {
  if (message.event === 'output') process.stdout.write(message.data.text);
  else if (message.event === 'state') process.stderr.write(`\r\n[${node} is ${message.data}]\r\n`);
  else if (message.event === 'error') fail(new Error(message.data));
  else if (message.event !== 'end') return;
  else if (message.data.reason === 'logout') detach();
  else if (message.data.reason === 'refused') fail(new Error(`${node} has no free terminal line`));
  else fail(new Error(`the line to ${node} has gone dead`));
}

function send(socket: WebSocket, message: ClientMessage): Promise<unknown> {
  return new Promise((resolve) => socket.send(JSON.stringify(message), resolve));
}

function relayKeys(socket: WebSocket, node: string, detach: () => void): void {
  warn(`attached to ${node}; Ctrl/] detaches`);
  process.stdin.setRawMode(true).setEncoding('utf8');
  process.stdin.on('data', (keys: string) => {
    if (keys.includes(DETACH_KEY)) detach();
    else void send(socket, { event: 'type', data: keys });
  });
}

async function relayLines(socket: WebSocket, detachWhenQuiet?: () => void): Promise<void> {
  const decoder = new TextDecoder();
  for await (const line of typedLines()) {
    await send(socket, { event: 'type', data: decoder.decode(line, { stream: true }) });
  }
  await send(socket, { event: 'end-input' });
  if (!detachWhenQuiet) return;
  const quiet = setTimeout(detachWhenQuiet, QUIET_MS);
  socket.on('message', () => quiet.refresh());
}
