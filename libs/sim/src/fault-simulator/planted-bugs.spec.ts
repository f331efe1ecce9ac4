// Shows that each checker can fail. The bugs are planted from outside, by patching the product's
// classes, and each is hunted by its own checker. Only requests-end keeps it company, since settling
// waits on that one.
import {
  Bugcheck,
  bytesOf,
  LOCK_MODE,
  LOCK_STATE,
  lockFacility,
  type LockMessage,
  SS,
} from '@vaxcluster/vms';
import { Leases } from '../../../vms/src/cnxman/leases';
import { Link } from '../../../vms/src/cnxman/link';
import { Pool } from '../../../vms/src/exec/pool/pool';
import { isMasterCopy, isWaiting } from '../../../vms/src/lock/database/blocks';
import { LockDatabase } from '../../../vms/src/lock/database/database';
import { failRequest } from '../../../vms/src/lock/owner';
import { parseScenario, playScenario, seedOf, VirtualDriver } from '../scenario';
import { CHECKERS, type Property, simulate } from '.';

const MOST_SEEDS = 100;

/** Replaces a method. Unlike a spy, it keeps no record of the calls, of which there are many. */
const undoings: (() => void)[] = [];
function patch<Target, Name extends keyof Target>(
  target: Target,
  name: Name,
  wrap: (original: Target[Name]) => Target[Name],
) {
  const original = target[name];
  target[name] = wrap(original);
  undoings.push(() => (target[name] = original));
}
afterEach(() => undoings.splice(0).forEach((undo) => undo()));

/** Changes each lock message of one kind as it is sent; undefined loses it. */
function tamper<Kind extends LockMessage['kind']>(
  kind: Kind,
  change: (message: LockMessage<Kind>) => LockMessage | undefined,
) {
  patch(
    LockDatabase.prototype,
    'send',
    (send) =>
      function (this: LockDatabase, csid, message) {
        const changed = message.kind === kind ? change(message as LockMessage<Kind>) : message;
        if (changed) send.call(this, csid, changed);
      },
  );
}

/** A node counts a vote for far longer than the voter believes. */
function regrantBeforeTheLoserStops() {
  patch(
    Leases.prototype,
    'renew',
    (renew) =>
      function (this: Leases, csb, status, echoMs) {
        renew.call(this, csb, status, echoMs + 5000);
      },
  );
}

function victimizeAnyWaiter() {
  patch(lockFacility.routines!.LCK$CHECK_TIMEOUTS, 'run', () => (_, db) => {
    const waiter = db.ids.all().find((lkb) => isWaiting(lkb) && !isMasterCopy(lkb));
    if (waiter && !db.isInTransition) failRequest(db, waiter, SS.DEADLOCK);
  });
}

function leakOneBlockInFifty() {
  let freed = 0;
  patch(
    Pool.prototype,
    'deallocate',
    (deallocate) =>
      function (this: Pool, block) {
        if (++freed % 50 !== 0) deallocate.call(this, block);
      },
  );
}

const BUGS: [Property, string, () => void][] = [
  ['one-quorum', 'a loser that runs on after its removal', regrantBeforeTheLoserStops],
  ['mutual-exclusion', 'a regrant before the loser stops', regrantBeforeTheLoserStops],
  [
    'one-master',
    'a directory that makes a second master',
    () =>
      tamper('resend', (message) =>
        message.isMaster
          ? { kind: 'youAreMaster', lockId: message.lockId, name: message.name }
          : message,
      ),
  ],
  [
    'locks-kept',
    'a rebuild that forgets granted modes',
    () =>
      tamper('resubmit', (message) =>
        message.state === LOCK_STATE.GRANTED ? { ...message, grantedMode: LOCK_MODE.NL } : message,
      ),
  ],
  [
    'queue-order',
    'a rebuild that does not restore the queues',
    () => tamper('resubmit', (message) => ({ ...message, place: 0 })),
  ],
  [
    'value-blocks',
    'a value left out of a dequeue',
    () => tamper('dequeue', (message) => ({ ...message, value: undefined })),
  ],
  [
    'blocking-asts',
    'a blocking AST that is not passed on',
    () => tamper('blocking', () => undefined),
  ],
  ['innocent-victims', 'a victim chosen without a search', victimizeAnyWaiter],
  [
    'deadlocks-broken',
    'a search that never leaves its node',
    () => tamper('probeProcess', () => undefined),
  ],
  [
    'requests-end',
    'a transition that skips the rebuild',
    () => patch(Link.prototype, 'rebuild', () => () => undefined),
  ],
  [
    'statuses',
    'a refusal with the wrong status',
    () => tamper('refused', (message) => ({ ...message, status: SS.ABORT })),
  ],
  [
    'no-leaks',
    'a directory entry that is never removed',
    () => tamper('removeEntry', () => undefined),
  ],
  ['no-leaks', 'pool that is not given back', leakOneBlockInFifty],
  [
    'no-bugchecks',
    'a crash in a rebuild',
    () =>
      tamper('restored', () => {
        throw new Bugcheck('LOCKMGRERR');
      }),
  ],
];

function hunt(property: Property, properties: Property[] | undefined) {
  for (let seed = 1; seed <= MOST_SEEDS; seed++) {
    const simulation = simulate(seed, properties);
    if (simulation.failure?.startsWith(`${property}: `)) return simulation;
  }
  return undefined;
}

it.each(BUGS)('%s catches %s', (property, _, plant) => {
  plant();
  const found = hunt(property, [...new Set([property, 'requests-end' as const])]);
  expect(found).toBeDefined();
});

it('has a bug for every checker', () => {
  expect(new Set(BUGS.map(([property]) => property))).toEqual(new Set(Object.keys(CHECKERS)));
});

it('writes a scenario that plays to the same failure', async () => {
  regrantBeforeTheLoserStops();
  const { scenario: text, failure } = hunt('one-quorum', undefined)!;
  const scenario = parseScenario('failed.scenario', bytesOf(text));
  const driver = new VirtualDriver({ seed: seedOf(scenario) });
  await expect(playScenario(scenario, driver, () => undefined)).rejects.toThrow(
    `failed.scenario:${scenario.lines.length}: ${failure}`,
  );
});

it('reports a host exception inside a node', () => {
  tamper('lookup', () => {
    throw new TypeError('a defect');
  });
  expect(simulate(1).failure).toBe('a defect');
});
