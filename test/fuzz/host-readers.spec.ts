// The files that are read outside any node: scenarios and the queue file.
import { InputError, parseScenario, VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { bytesOf, MemoryDisk, textOf } from '@vaxcluster/vms';
import fc from 'fast-check';
import { DiskQueueFile, QUEUE_FILE_PATH } from '../../apps/node/src/queues/disk-queue-file';
import { damagedText, seeded } from './damage';

test('a damaged scenario gives steps, or a message that names its line', () => {
  const scenario = `seed 7
sysgen * RECNXINTERVAL 3
boot ALPHA BETA GAMMA
ALPHA.2> SHOW CLUSTER
expect BETA.OPA0 Removed
partition ALPHA | BETA GAMMA
model GAMMA 750
switch GAMMA KEY LOCAL
powerfail BETA 0.5
workload
wait 1.5
kill ALPHA
settle
`;
  expect(parseScenario('s', bytesOf(scenario)).lines).toHaveLength(13);
  fc.assert(
    fc.property(damagedText(scenario), (text) => {
      try {
        const steps = parseScenario('s', bytesOf(text)).lines.map(({ step }) => step);
        expect(JSON.parse(JSON.stringify(steps))).toEqual(steps);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^s:\d+: (?!Cannot read|.* is not (a function|iterable))/);
      }
    }),
    seeded(1000),
  );
});

/** Boots a node on that queue file, and gives what the commands show and what the file then holds. */
function withQueueFile(json: string | undefined, commands: readonly string[]): [string, string] {
  const disk = new MemoryDisk();
  disk.makeDirectory(['SYSTEM']);
  disk.write(['SYSTEM', 'JOB.COM'], bytesOf('$ EXIT\n'));
  disk.makeDirectory(QUEUE_FILE_PATH.slice(0, -1));
  if (json !== undefined) disk.write(QUEUE_FILE_PATH, bytesOf(json));
  const parameters = { PHYSICALPAGES: 4096 };
  const cluster = new VirtualCluster({
    disk,
    queueFile: new DiskQueueFile(disk),
    hasCi: false,
    parameters,
  });
  cluster.boot('ALPHA');
  const terminal = new VirtualTerminal(cluster, 'ALPHA');
  const shown = commands.map((line) => terminal.command(line)).join('');
  cluster.run(300);
  expect(cluster.node('ALPHA').state).toBe('running');
  return [shown, textOf(disk.read(QUEUE_FILE_PATH))];
}

test('a damaged queue file is refused or used, and the node stays up', () => {
  const [, sound] = withQueueFile(undefined, [
    'SUBMIT/HOLD/PARAMETERS=A JOB',
    'PRINT/AFTER=TOMORROW JOB.COM',
  ]);
  const commands = [
    'SHOW QUEUE/ALL/FULL',
    'SET ENTRY/RELEASE 1',
    'SET ENTRY/RELEASE 2',
    'SUBMIT JOB',
  ];
  expect(withQueueFile(sound, commands)[0]).toMatch(/^[^%]*Holding[^%]*$/);
  // Only a value of the right type gets past the file's schema.
  const values = [...sound.matchAll(/(?<=[:[])(?:\d+|"[^"]*")/g)];
  const numbers = fc.constantFrom('0', '1', '2', '65536', '4294967296', '9007199254740991');
  const strings = fc.constantFrom(
    '""',
    '"__proto__"',
    `"${'A'.repeat(300)}"`,
    '"executing"',
    '"SYS$PRINT"',
    '"\\u20ac"',
  );
  const edited = fc
    .noBias(fc.tuple(fc.constantFrom(...values), numbers, strings))
    .map(
      ([{ 0: old, index }, number, string]) =>
        sound.slice(0, index) +
        (old.startsWith('"') ? string : number) +
        sound.slice(index + old.length),
    );
  fc.assert(
    fc.property(fc.oneof({ arbitrary: edited, weight: 5 }, damagedText(sound)), (json) => {
      expect(withQueueFile(json, commands)[0]).not.toMatch(/NaN|(?<!received )undefined/);
    }),
    seeded(8),
  );
});
