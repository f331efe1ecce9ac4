// What each process of the workload has asked for and been told. Most checkers see only this, so they
// judge the lock manager as its users would. A lock counts as given up from the moment its process is
// told to release it, and as held only once the process has heard of the grant.
import type { Boot } from './boot';
import { type Mode, weakerOf } from './lock-rules';

export interface Resource {
  /** As {@link resourceKey} makes it. */
  readonly key: string;
  readonly locks: Set<Lock>;
}

export interface Owner {
  readonly name: string;
  readonly boot: Boot;
  readonly locks: Set<Lock>;
}

export interface Request {
  readonly lock: Lock;
  readonly mode: Mode;
  readonly isConversion: boolean;
  readonly hasBlockingAst: boolean;
  /** With SYNCSTS, a plain success in R0 proves that the request went into a queue. */
  readonly reportsQueuing: boolean;
  readonly mayWait: boolean;
  readonly readsValue: boolean;
  readonly writtenValue: string | undefined;
  /** By the ledger's count of events. */
  readonly startedAt: number;
  /** When $ENQ returned without an outcome. Infinity until then. */
  acceptedAt: number;
  isCancelled: boolean;
}

/** How a request ended. */
export interface Outcome {
  /** The name of the status. */
  readonly status: string;
  readonly isGranted: boolean;
  readonly value: string;
}

export interface Release {
  readonly writtenValue?: string;
  readonly invalidatesValue?: boolean;
}

export class Lock {
  id = 0;
  /** The last mode that its owner was granted. */
  granted: Mode | undefined;
  pending: Request | undefined;
  isReleased = false;

  constructor(
    readonly owner: Owner,
    readonly resource: Resource,
    readonly parent: Lock | undefined,
  ) {}

  /** What its owner may rely on, whether or not a conversion has taken effect yet. */
  get certainMode(): Mode | undefined {
    const { granted, pending } = this;
    if (this.isReleased || granted === undefined) return undefined;
    return pending ? weakerOf(granted, pending.mode) : granted;
  }

  toString(): string {
    const modes = [this.granted, this.pending?.mode].filter(Boolean).join(' to ');
    return `${this.owner.name}'s ${modes} ${this.granted ? 'lock on' : 'request for'} ${this.resource.key}`;
  }
}

/** A root is known by its UIC group, 0 if it is system-wide, and its name. */
export const resourceKey = (scope: number | string, name: string): string =>
  typeof scope === 'number' ? `[${scope}]${name}` : `${scope}/${name}`;

export class Ledger {
  readonly locks = new Set<Lock>();
  private readonly resources = new Map<string, Resource>();
  private events = 0;

  /** A number greater than any given before. */
  stamp(): number {
    return ++this.events;
  }

  get pendingRequests(): Request[] {
    const requests: Request[] = [];
    for (const { pending, isReleased } of this.locks)
      if (pending && !isReleased) requests.push(pending);
    return requests;
  }

  knows(key: string): boolean {
    return this.resources.has(key);
  }

  add(owner: Owner, key: string, parent: Lock | undefined): Lock {
    const resource = this.resources.get(key) ?? { key, locks: new Set() };
    this.resources.set(key, resource);
    const lock = new Lock(owner, resource, parent);
    for (const { locks } of [this, resource, owner]) locks.add(lock);
    return lock;
  }

  remove(lock: Lock): void {
    for (const { locks } of [this, lock.resource, lock.owner]) locks.delete(lock);
  }
}
