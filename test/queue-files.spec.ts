// One contract, for the queue file on the cluster disk and the one in BullMQ; then what is each one's own.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NestFactory } from '@nestjs/core';
import { DirectoryDisk } from '@vaxcluster/host';
import { RedisNetwork } from '@vaxcluster/service';
import {
  EMPTY_QUEUE_FILE,
  JBC,
  type JobRecord,
  type QueueFile,
  type QueueFileChange,
  type QueueFileContents,
} from '@vaxcluster/vms';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { DiskQueueFile } from '../apps/node/src';
import { QUEUE_FILE, QueueFileModule } from '../apps/node/src/queues/queue-file.module';
import { eventually, scratchDirectories } from './support/host';
import { describeWithRedis, type TestRedis } from './support/redis';

/** As format 1 stores them. These must go on being read. */
const FROZEN_CATALOG =
  '"revision":7,"clusterId":8666496000000,"generation":2,"lastEntry":4,"nodes":[{"name":"ALPHA","csid":65537,"state":"up","lastWrite":7}],"queues":[{"name":"SYS$BATCH","kind":"batch","state":"started","takesGenericJobs":true,"jobLimit":1,"basePriority":4,"retention":"none","targets":["ALPHA_BATCH"]}],"endings":[{"serial":1,"entry":3,"name":"OLD","username":"SYSTEM","status":1}]';
const FROZEN_JOB =
  '"entry":4,"name":"SLOW","queue":"SYS$BATCH","state":"pending","username":"SYSTEM","account":"SYSTEM","uic":65540,"origin":"ALPHA","submittedMs":541674000000,"priority":100,"files":[{"spec":"DUA0:[SYSTEM]SLOW.COM;1","owner":65540,"blocks":1,"copies":1,"isDeletedAfter":false}],"parameters":["\\"é\\" \\u0000"],"runCount":0,"notifies":false,"isRestartable":true,"retention":"none","log":"","keepsLog":true,"copies":1,"hasFlagPages":false,"hasPageHeaders":false,"isDoubleSpaced":false';
const FROZEN: QueueFileContents = JSON.parse(
  `{"catalog":{${FROZEN_CATALOG}},"jobs":[{${FROZEN_JOB}}]}`,
);

const job = (entry: number, fields: Partial<JobRecord> = {}): JobRecord => ({
  ...FROZEN.jobs[0],
  ...{ entry, ...fields },
});
const change = (base: number, jobs: JobRecord[], removedEntries: number[] = []) => ({
  ...{ baseRevision: base, jobs, removedEntries },
  catalog: { ...FROZEN.catalog, revision: base + 1 },
});
const read = (file: QueueFile) => new Promise((answer) => file.read(answer));
const write = (file: QueueFile, what: QueueFileChange) =>
  new Promise((answer) => file.write(what, answer));

const IN_EVERY_STATE = [
  job(1),
  job(2, { state: 'holding' }),
  job(3, { state: 'timed', afterMs: Date.UTC(2200, 0) }),
  job(4, { state: 'starting', currentQueue: 'ALPHA_BATCH' }),
  job(5, { state: 'executing', currentQueue: 'ALPHA_BATCH', runCount: 1 }),
  job(6, { state: 'retained', currentQueue: 'SYS$BATCH', status: 1 }),
  job(7, { state: 'retained', currentQueue: 'SYS$BATCH', status: JBC.SYSFAIL }),
  job(8, { priority: 255 }),
];

interface Store {
  /** As another node of the running cluster has it. */
  connect(): Promise<QueueFile>;
  /** As a node has it after everything has been stopped and started. */
  restart(): Promise<QueueFile>;
  /** Stores the frozen sample, marked with this format. */
  plant(format: number): Promise<unknown>;
}

function keepsTheContract(newStore: () => Store): void {
  let store: Store;
  beforeEach(() => void (store = newStore()));

  it('starts empty, and gives one node what another wrote', async () => {
    const [one, other] = [await store.connect(), await store.connect()];
    expect(await read(other)).toEqual(EMPTY_QUEUE_FILE);
    expect(await write(one, change(0, IN_EVERY_STATE))).toBe('written');
    expect(await read(other)).toEqual({ catalog: change(0, []).catalog, jobs: IN_EVERY_STATE });
  });

  it('changes, moves and removes jobs in any state', async () => {
    const [one, other] = [await store.connect(), await store.connect()];
    await write(one, change(0, IN_EVERY_STATE));
    await read(other);
    const shifted = IN_EVERY_STATE.slice(1).map((each) => ({ ...each, entry: each.entry - 1 }));
    await write(one, change(1, shifted, [8]));
    expect(await read(other)).toMatchObject({ jobs: shifted });
    await write(other, change(2, [], [1, 2, 3, 4, 5, 6, 7]));
    expect(await read(one)).toMatchObject({ jobs: [] });
  });

  it('makes nothing of a stale write, nor a write twice', async () => {
    const file = await store.connect();
    await write(file, change(0, [job(1)]));
    expect(await write(file, change(0, [job(1)]))).toBe('stale');
    expect(await write(file, change(0, [job(2)], [1]))).toBe('stale');
    expect(await read(file)).toMatchObject({ catalog: { revision: 1 }, jobs: [job(1)] });
  });

  it('lets exactly one of several racing writes through, every time', async () => {
    const files = [await store.connect(), await store.connect(), await store.connect()];
    const winners: JobRecord[] = [];
    for (let base = 0; base < 15; base++) {
      const jobs = files.map((_, at) => ({ ...IN_EVERY_STATE[base % 8], entry: 3 * base + at }));
      const outcomes = await Promise.all(files.map((f, at) => write(f, change(base, [jobs[at]]))));
      expect([...outcomes].sort()).toEqual(['stale', 'stale', 'written']);
      winners.push(jobs[outcomes.indexOf('written')]);
    }
    for (const file of files) expect(await read(file)).toMatchObject({ jobs: winners });
  });

  it('tells the other nodes of a write', async () => {
    const [one, other] = [await store.connect(), await store.connect()];
    let seen: unknown;
    other.watch('BETA', () => other.read((contents) => (seen = contents)));
    await write(one, change(0, [job(1)]));
    await eventually(() => expect(seen).toMatchObject({ jobs: [job(1)] }));
  });

  it('keeps what it has accepted through a restart', async () => {
    await write(await store.connect(), change(0, IN_EVERY_STATE));
    expect(await read(await store.restart())).toMatchObject({ jobs: IN_EVERY_STATE });
  });

  it('reads format 1', async () => {
    await store.plant(1);
    expect(await read(await store.connect())).toEqual(FROZEN);
  });

  it('neither reads nor overwrites a later format', async () => {
    await store.plant(2);
    const file = await store.connect();
    const reason = expect.stringContaining(
      'has format 2, and this release reads only up to format 1',
    );
    expect(await read(file)).toEqual({ fault: 'refused', reason });
    expect(await write(file, change(7, []))).toEqual({ fault: 'refused', reason });
  });
}

const scratch = scratchDirectories();

describe('the queue file in the data directory', () => {
  const open = (directory: string) => new DiskQueueFile(new DirectoryDisk(directory));

  keepsTheContract(() => {
    const directory = scratch({ '~vms/format': '1\n' });
    const shared = open(directory);
    const sample = `"catalog":{${FROZEN_CATALOG}},"jobs":[{${FROZEN_JOB}}]`;
    return {
      connect: async () => shared,
      restart: async () => open(directory),
      plant: async (format) =>
        writeFileSync(join(directory, '~vms/queue-file.json'), `{"format":${format},${sample}}`),
    };
  });

  it('leaves a damaged file as it is', async () => {
    const directory = scratch({ '~vms/queue-file.json': '{"format":1,"cata' });
    expect(await write(open(directory), change(0, []))).toEqual({
      fault: 'refused',
      reason: '~vms/queue-file.json is not JSON',
    });
    expect(readFileSync(join(directory, '~vms/queue-file.json'), 'utf8')).toHaveLength(17);
  });
});

describeWithRedis('the queue file in BullMQ', (model) => {
  let redis: TestRedis;
  let client: Redis;
  let count = 0;
  const closers: (() => Promise<unknown>)[] = [];
  const prefix = () => `test-${count}`;
  const bull = (name: string) => {
    const queue = new Queue(name, { connection: client, prefix: `${prefix()}:bull` });
    closers.push(() => queue.on('error', () => undefined).close());
    return queue;
  };

  async function connect(): Promise<QueueFile> {
    const network = new RedisNetwork({ url: redis.url, prefix: prefix() });
    const module = QueueFileModule.onRedis(network);
    const app = await NestFactory.createApplicationContext(module, { logger: false });
    closers.push(() => app.close());
    await eventually(() => expect(network.isConnected).toBe(true));
    return app.get(QUEUE_FILE);
  }

  beforeAll(async () => {
    redis = model.another('--appendonly', 'yes', '--appendfsync', 'always', '--dir', scratch());
    await redis.start();
    client = new Redis(redis.url, { retryStrategy: () => 50 }).on('error', () => undefined);
  });
  beforeEach(() => void count++);
  afterEach(() => Promise.all(closers.splice(0).map((close) => close())));
  afterAll(() => {
    client.disconnect();
    return redis.stop();
  });

  keepsTheContract(() => ({
    connect,
    async restart() {
      await redis.stop();
      await redis.start();
      const file = await connect();
      await eventually(async () => expect(await read(file)).toHaveProperty('jobs'));
      return file;
    },
    async plant(format) {
      const place = 'write:SYS$BATCH';
      await bull('SYS$BATCH').add('SLOW', { ...FROZEN.jobs[0], place }, { jobId: 'entry-4' });
      await client.hset(`${prefix()}:queue-file:places`, 4, place);
      await client.set(`${prefix()}:queue-file:catalog`, `{"format":${format},${FROZEN_CATALOG}}`);
    },
  }));

  it("holds BullMQ jobs in BullMQ's own states and order, with no lock to stall", async () => {
    const file = await connect();
    await write(file, change(0, IN_EVERY_STATE));
    const [generic, own] = [bull('SYS$BATCH'), bull('ALPHA_BATCH')];
    const ids = async (jobs: Promise<{ id?: string }[]>) => (await jobs).map(({ id }) => id);
    expect(await ids(generic.getPrioritized())).toEqual(['entry-8', 'entry-1']);
    expect(await ids(generic.getDelayed())).toEqual(['entry-2', 'entry-3']);
    expect(await ids(generic.getCompleted())).toEqual(['entry-6']);
    expect((await generic.getFailed())[0].failedReason).toContain('%JBC-F-SYSFAIL');
    expect(await ids(own.getActive())).toEqual(['entry-4', 'entry-5']);
    expect(await client.keys(`${prefix()}:*:lock`)).toEqual([]);

    await write(file, change(1, [], [1, 2, 3, 4, 5, 6, 7, 8]));
    expect(await client.keys(`${prefix()}:*entry-*`)).toEqual([]);
    expect((await generic.count()) + (await own.getActiveCount())).toBe(0);
  });

  it('writes whole even after Redis has forgotten its scripts', async () => {
    const file = await connect();
    await write(file, change(0, [job(1)]));
    await client.script('FLUSH');
    expect(await write(file, change(1, [job(2)], [1]))).toBe('written');
    expect(await read(await connect())).toMatchObject({ jobs: [job(2)] });
  });

  it('says that Redis is away, sends nothing later, and tells its node when Redis is back', async () => {
    const file = await connect();
    await redis.stop();
    expect(await write(file, change(0, [job(1)]))).toMatchObject({ fault: 'away' });
    let isTold = false;
    file.watch('ALPHA', () => (isTold = true));
    await redis.start();
    await eventually(() => expect(isTold).toBe(true));
    await eventually(async () => expect(await read(file)).toEqual(EMPTY_QUEUE_FILE));
  });

  it('refuses a write for which Redis has no memory', async () => {
    const file = await connect();
    await client.config('SET', 'maxmemory', '1');
    const outcome = await write(file, change(0, [job(1)]));
    await client.config('SET', 'maxmemory', '0');
    expect(outcome).toEqual({ fault: 'refused', reason: expect.stringContaining('OOM') });
    expect(await read(file)).toEqual(EMPTY_QUEUE_FILE);
  });
});
