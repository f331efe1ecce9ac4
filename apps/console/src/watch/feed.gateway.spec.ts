// The feed's manners towards the cluster and towards a slow client.
import { EventEmitter } from 'node:events';
import { MemoryNetwork, type NestService } from '@vaxcluster/service';
import type { FeedMessage } from '@vaxcluster/views';
import type { WebSocket } from 'ws';
import { eventually } from '../../../../test/support/host';
import { OperatorLog } from '../cluster/operator-log';
import { startConsole } from '../console.module';
import { FeedGateway } from './feed.gateway';
import { Vigil } from './vigil';

let service: NestService;
beforeAll(async () => {
  service = await startConsole({ isSupervised: true, printsLog: false }, new MemoryNetwork());
});
afterAll(() => service.stop());

class Client extends EventEmitter {
  readonly OPEN = 1;
  readonly readyState = 1;
  bufferedAmount = 0;
  readonly lines: string[] = [];

  ping(): void {
    this.emit('pong');
  }

  send(text: string): void {
    const { event, data }: FeedMessage = JSON.parse(text);
    if (event === 'log') this.lines.push(...data.map((line) => line.text));
  }
}

it('queues nothing for a slow client, which later misses nothing', async () => {
  const [slow, quick] = [new Client(), new Client()];
  try {
    for (const client of [slow, quick])
      service.app.get(FeedGateway).handleConnection(client as unknown as WebSocket);
    slow.bufferedAmount = 1;
    for (const text of ['one', 'two']) {
      service.app.get(OperatorLog).add('ALPHA', 0, text);
      await eventually(() => expect(quick.lines.at(-1)).toBe(text));
    }
    expect(slow.lines).toEqual([]);
    slow.bufferedAmount = 0;
    await eventually(() => expect(slow.lines).toEqual(['one', 'two']));
  } finally {
    for (const client of [slow, quick]) client.emit('close');
  }
});

it('looks at the cluster only while somebody watches', async () => {
  const counts = { watched: 0, left: 0 };
  const vigilOn = (name: keyof typeof counts) => new Vigil(async () => void counts[name]++, 1);
  vigilOn('left').watch()();
  const end = vigilOn('watched').watch();
  await eventually(() => expect(counts.watched).toBeGreaterThan(3));
  end();
  expect(counts.left).toBe(1);
});
