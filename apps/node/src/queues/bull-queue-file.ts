// The queue file on Redis. Each VMS queue is a BullMQ queue of the same name, and each job is a BullMQ
// job in it. Beside them, under the cluster's prefix:
//
//   queue-file:catalog   the queues' settings, the nodes, and the revision
//   queue-file:places    for each entry, the write that last changed it and the queue that it is in
//   queue-file:changes   a channel, on which each write is announced
//
// A write is one MULTI that depends on a WATCH of the catalog, so it is made whole or not at all.
import { randomUUID } from 'node:crypto';
import { InjectQueue } from '@nestjs/bullmq';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { messageOf } from '@vaxcluster/sim';
import {
  type Catalog,
  EMPTY_QUEUE_FILE,
  type JobRecord,
  placeOf,
  type QueueFile,
  type QueueFileChange,
  type QueueFileContents,
  type QueueFileFault,
} from '@vaxcluster/vms';
import { Queue } from 'bullmq';
import { type ChainableCommander, type Redis, ReplyError } from 'ioredis';
import { BullTransaction, jobIdOf } from './bull-transaction';
import { CATALOG, checked, JOB, parseStored, UnreadableRecord, withFormat } from './stored-records';

export const QUEUE_LINES = Symbol('QueueLines');

/** Connections that fail at once while Redis is away, and never send a command a second time. */
export interface QueueLines {
  readonly prefix: string;
  readonly commands: Redis;
  readonly announcements: Redis;
}

/** A place is `WRITE:QUEUE`. */
type Places = Readonly<Record<string, string>>;

const ignore = (): void => undefined;
const queueAt = (place: string): string => place.split(':')[1];

function faultFor(error: unknown): QueueFileFault {
  const cause = (error as { previousErrors?: Error[] }).previousErrors?.[0] ?? error;
  const reason = messageOf(cause);
  const isRefusal = cause instanceof ReplyError && !/^(LOADING|BUSY) /.test(reason);
  return { fault: isRefusal || error instanceof UnreadableRecord ? 'refused' : 'away', reason };
}

/** Undefined if a watched key had changed. */
async function execute(multi: ChainableCommander): Promise<unknown[] | undefined> {
  return (await multi.exec())?.map(([error, result]) => {
    if (error) throw error;
    return result;
  });
}

@Injectable()
export class BullQueueFile implements QueueFile, OnApplicationShutdown {
  private readonly queues = new Map<string, Queue>();
  /** By entry. Only a job whose place has changed is fetched again. */
  private known = new Map<string, { readonly place: string; readonly job: JobRecord }>();
  private readonly listeners = new Map<string, () => void>();
  /** A WATCH belongs to the connection, so operations take turns. */
  private turn: Promise<void> = Promise.resolve();

  constructor(
    @Inject(QUEUE_LINES) private readonly lines: QueueLines,
    @InjectQueue('SYS$BATCH') private readonly model: Queue,
  ) {
    const { commands, announcements } = lines;
    const announce = (): void => this.listeners.forEach((listener) => listener());
    this.queues.set(model.name, model.on('error', ignore));
    announcements.on('message', announce);
    // Whatever was announced while the line was down has been missed.
    announcements.on('ready', () => {
      announcements.subscribe(this.key('changes')).then(announce, ignore);
    });
    for (const line of [commands, announcements]) line.connect().catch(ignore);
  }

  read(answer: (outcome: QueueFileContents | QueueFileFault) => void): void {
    this.inTurn(() => this.readNow(), answer);
  }

  write(
    change: QueueFileChange,
    answer: (outcome: 'written' | 'stale' | QueueFileFault) => void,
  ): void {
    this.inTurn(() => this.writeNow(change), answer);
  }

  watch(node: string, listener: () => void): void {
    this.listeners.set(node, listener);
  }

  async onApplicationShutdown(): Promise<void> {
    this.lines.commands.disconnect();
    this.lines.announcements.disconnect();
    await Promise.allSettled([...this.queues.values()].map((queue) => queue.close()));
  }

  private inTurn<Result>(
    operation: () => Promise<Result>,
    answer: (outcome: Result | QueueFileFault) => void,
  ): void {
    this.turn = this.turn.then(operation).catch(faultFor).then(answer);
  }

  private key(name: 'catalog' | 'places' | 'changes'): string {
    return `${this.lines.prefix}:queue-file:${name}`;
  }

  /** Operators make queues at run time, so all but SYS$BATCH are made here, in its likeness. */
  private queue(name: string): Queue {
    const queue = this.queues.get(name) ?? new Queue(name, this.model.opts).on('error', ignore);
    this.queues.set(name, queue);
    return queue;
  }

  private catalogIn(json: string | null): Catalog {
    if (json === null) return EMPTY_QUEUE_FILE.catalog;
    return parseStored(CATALOG, json, this.key('catalog'));
  }

  /** A job that is not where its place says has been changed since, unless nothing else has. */
  private async readNow(): Promise<QueueFileContents> {
    for (let previous: string | null | undefined; ;) {
      const look = this.lines.commands.multi().get(this.key('catalog')).hgetall(this.key('places'));
      const [json, places] = (await execute(look)) as [string | null, Places];
      const catalog = this.catalogIn(json);
      const fetches = Object.entries(places).map(([entry, place]) => this.fetch(entry, place));
      const jobs = (await Promise.all(fetches)).filter((job) => job !== undefined);
      if (jobs.length === fetches.length || json === previous) {
        this.known = new Map([...this.known].filter(([entry]) => entry in places));
        return { catalog, jobs: jobs.sort((one, other) => one.entry - other.entry) };
      }
      previous = json;
    }
  }

  private async fetch(entry: string, place: string): Promise<JobRecord | undefined> {
    const known = this.known.get(entry);
    if (known?.place === place) return known.job;
    const found = await this.queue(queueAt(place)).getJob(jobIdOf(Number(entry)));
    const data = found?.data as { place?: unknown } | undefined;
    if (data?.place !== place) return undefined;
    const job = checked(JOB, data, `entry ${entry}`);
    this.known.set(entry, { place, job });
    return job;
  }

  private async writeNow(change: QueueFileChange): Promise<'written' | 'stale'> {
    const { commands } = this.lines;
    const { stream } = commands;
    const entries = [...change.removedEntries, ...change.jobs.map(({ entry }) => entry)];
    const [, , json, oldPlaces] = await Promise.all([
      commands.unwatch(),
      commands.watch(this.key('catalog')),
      commands.get(this.key('catalog')),
      entries.length === 0 ? [] : commands.hmget(this.key('places'), ...entries.map(String)),
    ]);
    if (this.catalogIn(json).revision !== change.baseRevision) return 'stale';

    const multi = commands.multi().set(this.key('catalog'), withFormat(change.catalog));
    const transaction = new BullTransaction(multi);
    for (const [index, place] of oldPlaces.entries()) {
      multi.hdel(this.key('places'), `${entries[index]}`);
      if (place !== null) await transaction.remove(this.queue(queueAt(place)), entries[index]);
    }
    const writeId = randomUUID();
    for (const job of change.jobs) {
      const place = `${writeId}:${placeOf(job)}`;
      multi.hset(this.key('places'), job.entry, place);
      await transaction.add(this.queue(placeOf(job)), job, { ...job, place });
      this.known.set(`${job.entry}`, { place, job });
    }
    multi.publish(this.key('changes'), `${change.catalog.revision}`);
    if (commands.stream !== stream) throw new Error('the WATCH went with its connection');
    return (await execute(multi)) ? 'written' : 'stale';
  }
}
