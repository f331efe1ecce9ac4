// The package's API. The same cases run on a simulated cluster and on both kinds of running one.
import { once } from 'node:events';
import { spawn } from 'node:child_process';
import { type Cluster, connect, LockError, ProcessEndedError, startCluster } from 'vaxcluster';
import { eventually, scratchDirectories } from './support/host';
import { killPrograms, startUp } from './support/programs';
import { describeWithRedis } from './support/redis';

const scratch = scratchDirectories();
const SYSGEN = { DEADLOCK_WAIT: 1 };
const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => 'no failure',
    (error) => (error instanceof LockError ? error.status : error),
  );

function locksWork(cluster: () => Cluster) {
  const open = (...nodes: string[]) =>
    Promise.all(nodes.map((each) => cluster().openProcess(each)));

  it('queues, converts and passes a value between nodes', async () => {
    const [alpha, beta] = await open('ALPHA', 'beta');
    const held = await alpha.enq('Café', 'EX').queued;
    const request = beta.enq('Café', 'PR', { flags: ['VALBLK'] });
    const wanted = await request.queued;
    expect([held.state, wanted.state, wanted.mode]).toEqual(['granted', 'waiting', undefined]);
    await held.convert('NL', { value: 'né' });
    expect(await request).toMatchObject({ mode: 'PR', text: 'né', isValueValid: true });
    await wanted.deq();
    expect(wanted.state).toBe('released');
    expect(await failureOf(wanted.deq())).toBe('IVLOCKID');
  });

  it('names what the lock manager refuses or withdraws', async () => {
    const [alpha, beta] = await open('ALPHA', 'BETA');
    const parent = await alpha.enq('TREE', 'PR');
    await alpha.enq('LEAF', 'EX', { parent });
    expect(await failureOf(parent.deq())).toBe('SUBLOCKS');
    expect(await failureOf(beta.enq('TREE', 'EX', { flags: ['NOQUEUE'] }))).toBe('NOTQUEUED');
    const reader = await beta.enq('TREE', 'CR');
    const conversion = reader.convert('EX');
    expect((await conversion.queued).state).toBe('converting');
    await reader.cancel();
    expect([await failureOf(conversion), reader.mode]).toEqual(['CANCEL', 'CR']);
    expect(() => beta.enq('LEAF', 'EX', { parent })).toThrow('same process');
  });

  it('calls back a lock that blocks another, and breaks a deadlock', async () => {
    const [alpha, beta] = await open('ALPHA', 'BETA');
    const polite = await alpha.enq('DOOR', 'EX', { onBlocking: (lock) => lock.convert('PR') });
    const other = await beta.enq('DOOR', 'PR');
    await eventually(() => expect(polite.mode).toBe('PR'));
    const outcomes = [polite, other].map((lock) => failureOf(lock.convert('EX')));
    expect(await Promise.race(outcomes)).toBe('DEADLOCK');
    await Promise.all([alpha.close(), beta.close()]);
  });

  it("frees a closed process's locks, and keeps groups apart", async () => {
    const holder = await cluster().openProcess('BETA', { name: 'HOLDER' });
    const stranger = await cluster().openProcess('BETA', { group: 0o200 });
    const lock = await holder.enq('KEY', 'EX');
    await stranger.enq('KEY', 'EX');
    const { output } = await cluster().exec('BETA', 'SHOW SYSTEM');
    expect(output).toContain(`${holder.pid.toString(16).toUpperCase().padStart(8, '0')} HOLDER`);
    await expect(cluster().openProcess('BETA', { name: 'HOLDER' })).rejects.toThrow('DUPLNAM');
    const [heir] = await open('ALPHA');
    await holder.close();
    expect([holder.isAlive, lock.state]).toEqual([false, 'released']);
    expect((await heir.enq('KEY', 'EX')).mode).toBe('EX');
    await expect(lock.convert('NL')).rejects.toThrow(ProcessEndedError);
  });

  it("ends a killed node's processes, and says that their value is lost", async () => {
    const [alpha, gamma] = await open('ALPHA', 'GAMMA');
    await alpha.enq('OTHER', 'EX');
    await gamma.enq('LEDGER', 'EX');
    const [heir, orphan] = [
      alpha.enq('LEDGER', 'EX', { flags: ['VALBLK'] }),
      gamma.enq('OTHER', 'EX'),
    ];
    await Promise.all([heir.queued, orphan.queued]);
    await cluster().fault('kill GAMMA');
    await expect(orphan).rejects.toThrow('no process on GAMMA: its node went down');
    expect((await heir).isValueValid).toBe(false);
    await expect(open('GAMMA')).rejects.toThrow(ProcessEndedError);
    await eventually(async () => {
      expect((await cluster().status()).members.toSorted()).toEqual(['ALPHA', 'BETA']);
      expect((await cluster().consoleLines('BETA')).join()).toContain('Removed from VAXcluster');
    });
    await expect(open('ZETA')).rejects.toThrow('no node ZETA');
  });
}

describe('a simulated cluster', () => {
  let cluster: Cluster;
  beforeAll(async () => (cluster = await startCluster({ sysgen: SYSGEN })));
  locksWork(() => cluster);

  it('has one history for one seed', async () => {
    const history = async (seed: number) => {
      const each = await startCluster({ nodes: 2, seed });
      await each.fault('drop 20');
      const process = await each.openProcess('BETA');
      for (let turn = 0; turn < 20; turn++) await (await process.enq(`R${turn}`, 'EX')).deq();
      return each.nowMs;
    };
    const [first, again, other] = [await history(5), await history(5), await history(6)];
    expect([first === again, first === other]).toEqual([true, false]);
  });

  it('lets time pass only while it is awaited, and gives up on a wait that cannot end', async () => {
    const files = { 'hello.com': '$ WRITE SYS$OUTPUT "hello"\r\n' };
    const solo = await startCluster({ nodes: ['SOLO'], patienceMs: 20_000, files });
    expect(await solo.exec('SOLO', '@HELLO')).toEqual({ output: 'hello\n', succeeded: true });
    const [one, other] = [await solo.openProcess('SOLO'), await solo.openProcess('SOLO')];
    await one.enq('X', 'EX');
    const [startMs, request] = [solo.nowMs, other.enq('X', 'EX')];
    await new Promise((resolve) => setTimeout(resolve, 20));
    await solo.advance(250);
    expect(solo.nowMs - startMs).toBeCloseTo(250);
    await expect(request).rejects.toThrow('$ENQ of X in EX on SOLO: no answer in 20000 ms');
  });

  it('names a wrong argument', async () => {
    const process = await cluster.openProcess('ALPHA');
    expect(() => process.enq('X', 'ex' as never)).toThrow('one of NL, CR, CW, PR, PW, EX, not ex');
    expect(() => process.enq('é'.repeat(16), 'EX')).toThrow('1 to 31 bytes, not 32');
    const lock = await process.enq('X', 'EX');
    expect(() => lock.deq({ value: 'x'.repeat(17) })).toThrow('16 bytes, not 17');
    await expect(cluster.advance(NaN)).rejects.toThrow('not NaN');
    await expect(cluster.fault('explode')).rejects.toThrow('explode');
    await expect(startCluster({ nodes: 17 })).rejects.toThrow('1 to 16 nodes');
    await expect(startCluster({ sysgen: { FROB: 1 } })).rejects.toThrow('FROB');
  });
});

function aRunningClusterWorks(flags: () => string[]) {
  const data = scratch();
  let [cluster, url] = [] as unknown as [Cluster, string];
  beforeAll(async () => {
    ({ url } = await startUp(['--data', data, '--sysgen', 'DEADLOCK_WAIT=1', ...flags()]));
    cluster = await connect(url);
  });
  afterAll(() => cluster.close());
  afterAll(killPrograms);

  it('frees the locks of a program that is killed', async () => {
    const script = `require('./dist/api.js').connect('${url}')
      .then((cluster) => cluster.openProcess('BETA'))
      .then((process) => process.enq('ORPHAN', 'EX')).then(() => console.log('held'))`;
    const program = spawn(process.execPath, ['-e', script]);
    await once(program.stdout, 'data');
    const request = (await cluster.openProcess('ALPHA')).enq('ORPHAN', 'EX');
    expect((await request.queued).state).toBe('waiting');
    program.kill('SIGKILL');
    expect((await request).mode).toBe('EX');
  });
  locksWork(() => cluster);
}

describe('a cluster in one process', () => aRunningClusterWorks(() => []));
describeWithRedis('a cluster on Redis', (redis) =>
  aRunningClusterWorks(() => ['--redis', redis.url]),
);
