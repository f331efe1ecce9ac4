// 200 jobs over three nodes, while nodes are killed, paused and cut off, and the queue file is slow and
// loses answers. Each job writes down when it begins and ends, and that is held against the rules.
import type { Random } from '@vaxcluster/sim';
import { JBC, type JobRecord } from '@vaxcluster/vms';
import { Site } from './testing/site';

const NODES = ['ALPHA', 'BETA', 'GAMMA'];
const ROUNDS = 8;
const JOBS_PER_ROUND = 25;
const LOOK_MS = 10;

const JOB = `
  $ OPEN/APPEND/SHARE=WRITE TRACE [TRACE]'P1'.TXT
  $ WRITE TRACE "begin ", $RESTART
  $ WAIT 0:0:0.'P2'
  $ WRITE TRACE "end"
  $ CLOSE TRACE
  $ EXIT 1`;

/** Gives the names of batch processes that could ever run on two nodes at the same moment. */
function watchForTwins({ cluster }: Site): Set<string> {
  const twins = new Set<string>();
  const look = (): void => {
    const names = cluster.machines
      .map(({ node }) => node?.executive)
      .flatMap((exec) => (exec?.mayRunProcesses() ? exec.processes.all() : []))
      .map(({ name }) => name)
      .filter((name) => name.startsWith('BATCH_'));
    for (const name of names.filter((each, index) => names.indexOf(each) !== index))
      twins.add(name);
    cluster.after(LOOK_MS, look);
  };
  look();
  return twins;
}

/** Gives the entries that were executing on a node when it was lost, or up to when it was removed. */
function inflictFault(site: Site, random: Random, round: number): number[] {
  const { cluster } = site;
  const victim = random.pick(NODES);
  const victims = round === 5 ? NODES : [victim];
  const exposed = new Set<number>();
  const runFor = (durationMs: number): void => {
    cluster.runUntil(() => {
      for (const { entry, state, currentQueue } of site.file.now.jobs)
        if (state === 'executing' && victims.some((node) => currentQueue === `${node}_BATCH`))
          exposed.add(entry);
      return false;
    }, durationMs);
  };
  if (round === 2) cluster.pause(victim);
  else if (round === 4) {
    const groups = [[victim], NODES.filter((node) => node !== victim)];
    cluster.fault({ kind: 'partition', groups });
  } else for (const node of victims) cluster.kill(node);
  runFor(round === 2 || round === 4 ? 4000 : random.between(50, 4000));
  cluster.fault({ kind: 'heal' });
  cluster.resume(victim);
  cluster.run(500);
  cluster.boot(...NODES);
  return [...exposed];
}

function breach(job: JobRecord, trace: string, wasExposed: boolean): string | undefined {
  const { isRestartable, runCount, status } = job;
  if (!wasExposed && (runCount !== 1 || status !== 1)) return 'was disturbed without cause';
  if (trace.split('begin').length - 1 > runCount) return 'ran more often than was recorded';
  if (status === 1 && !trace.endsWith(`begin ${runCount > 1 ? 'TRUE' : 'FALSE'}\nend\n`))
    return 'succeeded without running to its end';
  if (isRestartable) return status === 1 ? undefined : 'was not restarted';
  if (runCount !== 1) return 'ran again without /RESTART';
  return status === 1 || status === JBC.SYSFAIL ? undefined : 'has the wrong status';
}

test.each([1])('200 jobs each end as the rules say (seed %i)', (seed) => {
  const site = new Site(NODES, seed);
  const random = site.cluster.stream('storm');
  const twins = watchForTwins(site);
  const exposed = new Set<number>();
  site.save('JOB.COM', JOB);
  site.command('SET QUEUE/RETAIN SYS$BATCH');
  site.file.lostAnswerShare = 0.01;

  for (let round = 0, count = 0; round < ROUNDS; round++) {
    const node = random.pick(NODES);
    for (let index = 0; index < JOBS_PER_ROUND; index++) {
      const name = `J${++count}`;
      const restart = random.pick(['/RESTART', '']);
      const queue = random.pick(['', '', `/RETAIN/QUEUE=${random.pick(NODES)}_BATCH`]);
      site.save(`${name}.TXT`, '', 'TRACE');
      const parameters = `/PARAMETERS=(${name},${random.between(10, 99)})`;
      const line = `SUBMIT/NOLOG/NAME=${name}${parameters}${restart}${queue} JOB`;
      expect(site.command(line, node)).toContain(`entry ${count})`);
    }
    site.cluster.run(random.between(0, 500));
    for (const entry of inflictFault(site, random, round)) exposed.add(entry);
  }
  site.until(() => site.file.now.jobs.every(({ state }) => state === 'retained'));

  const { jobs } = site.file.now;
  const breaches = jobs.flatMap((job) => {
    const trace = site.load(`${job.name}.TXT`, 'TRACE');
    const found = breach(job, trace, exposed.has(job.entry));
    return found ? [`${job.name} ${found}: ${JSON.stringify([trace, job])}`] : [];
  });
  expect({ count: jobs.length, breaches, twins: [...twins] }).toEqual({
    count: ROUNDS * JOBS_PER_ROUND,
    breaches: [],
    twins: [],
  });
  expect(jobs.filter(({ runCount }) => runCount > 1).length).toBeGreaterThan(3);
  expect(jobs.filter(({ status }) => status === JBC.SYSFAIL).length).toBeGreaterThan(3);
});
