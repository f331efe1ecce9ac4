// BullMQ's own operations on jobs, queued in one Redis transaction.
//
// Queue.add and its kind are atomic one at a time. We need several jobs and the catalog to change
// together or not at all, so we have BullMQ's Scripts class put the same Lua scripts into a MULTI.
//
// No Worker is ever made. A Worker would bring the stalled-job check, which gives a slow node's job to
// another on a timer, and only the connection manager may decide that.
import { formatMessage, type JobRecord, succeeded } from '@vaxcluster/vms';
import { Job, type JobsOptions, type Queue, type RedisClient, Scripts } from 'bullmq';
import * as LUA from 'bullmq/dist/cjs/scripts';
import type { ChainableCommander } from 'ioredis';

/** With this token BullMQ takes no lock on an active job, so there is none to renew or to expire. */
const NO_LOCK = '0';
/** BullMQ's priorities run the other way, from 1 for the highest. */
const PRIORITY_LIMIT = 256;
/** BullMQ cannot hold one job, so a held job is delayed by a century. */
const HELD_MS = 100 * 365 * 86_400_000;

const SCRIPTS = new Map(Object.values(LUA).map((script) => [script.name, script]));

/** BullMQ refuses an ID that is a number. */
export const jobIdOf = (entry: number): string => `entry-${entry}`;

/**
 * A job that is to become active has no priority. That puts it on the `wait` list, which is otherwise
 * empty and is served first, so it is the one that moveToActive takes.
 */
function optionsFor({ state, priority, afterMs = 0, submittedMs }: JobRecord): JobsOptions {
  const waiting = { priority: PRIORITY_LIMIT - priority, timestamp: submittedMs };
  if (state === 'pending') return waiting;
  if (state === 'holding') return { ...waiting, delay: HELD_MS };
  if (state === 'timed') return { ...waiting, delay: Math.max(afterMs - submittedMs, 1) };
  return { timestamp: submittedMs };
}

export class BullTransaction {
  private readonly client: RedisClient;

  constructor(private readonly multi: ChainableCommander) {
    // Each script goes whole. By its hash, one that Redis had forgotten would fail alone, in mid-transaction.
    const runCommand = (versionedName: string, args: (string | number | Buffer)[]): void => {
      const script = SCRIPTS.get(versionedName.split(':')[0]);
      if (!script) throw new Error(`BullMQ has no script ${versionedName}`);
      multi.eval(script.content, script.keys, ...args);
    };
    this.client = { runCommand } as unknown as RedisClient;
  }

  async remove(queue: Queue, entry: number): Promise<void> {
    await this.scriptsFor(queue).remove(jobIdOf(entry), false);
  }

  /** Leaves it prioritized, delayed, active, completed or failed, as its state calls for. */
  async add(queue: Queue, record: JobRecord, data: object): Promise<void> {
    const { state, status = 0 } = record;
    const id = jobIdOf(record.entry);
    const options = optionsFor(record);
    const job = new Job(queue, record.name, data, { ...options, jobId: id }, id);
    const scripts = this.scriptsFor(queue);
    this.multi.hset(queue.keys.meta, queue.metaValues);
    await job.addJob(this.client);
    if (options.priority === undefined) await scripts.moveToActive(this.client, NO_LOCK);
    if (state !== 'retained') return;
    const outcome = succeeded(status)
      ? scripts.moveToCompletedArgs(job, `${status}`, false, NO_LOCK)
      : scripts.moveToFailedArgs(job, formatMessage(status), false, NO_LOCK);
    await scripts.moveToFinished(id, outcome);
  }

  private scriptsFor(queue: Queue): Scripts {
    const { keys, toKey, opts, closing, redisVersion, databaseType } = queue;
    const client = Promise.resolve(this.client);
    return new Scripts({ keys, toKey, opts, closing, redisVersion, databaseType, client });
  }
}
