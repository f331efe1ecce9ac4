// Both ends of a terminal line, with every third request and every fourth reply lost between them.
import { type Messenger, NoAnswer, until } from '@vaxcluster/service';
import { textOf } from '@vaxcluster/vms';
import { TerminalLine } from '../../../node/src/terminal-line';
import { TerminalLog } from '../../../node/src/terminal-log';
import { RemoteTerminal } from './remote-terminal';

it('neither loses nor doubles a byte, however the messages fare', async () => {
  const log = new TerminalLog();
  const echoingDevice = {
    wantsInput: true,
    type: (bytes: Uint8Array) => {
      log.appendOutput(bytes.subarray(0, 4), 'echo');
      return Math.min(bytes.length, 4);
    },
    endInput: () => log.append({ kind: 'logout', status: 1 }),
  };
  const line = new TerminalLine(echoingDevice, log);
  const node: Record<string, (payload: never) => unknown> = {
    'terminal.open': () => ({ isOpen: true }),
    'terminal.read': ({ from }) => log.read(from),
    'terminal.type': (input) => ({ acceptedBytes: line.type(input) }),
    'terminal.close': () => undefined,
  };
  let count = 0;
  const request = async (_address: string, name: string, payload: never) => {
    const number = count++;
    if (number % 3 === 0) throw new NoAnswer();
    const reply = await node[name](payload);
    if (number % 4 === 0) throw new NoAnswer();
    return reply;
  };

  let shown = '';
  const listener = { onOutput: (bytes: Uint8Array) => (shown += textOf(bytes)), onEnd: jest.fn() };
  const terminal = new RemoteTerminal({ request } as unknown as Messenger, 'node', listener, {});
  for (const text of ['the quick ', 'brown fox']) terminal.type(Buffer.from(text));
  terminal.endInput();
  await until(() => terminal.ending !== undefined, 60_000);

  expect(shown).toBe('the quick brown fox');
  expect(listener.onEnd.mock.calls).toEqual([[{ reason: 'logout', status: 1 }]]);
});
