// Every checker, by the name of its property. Where two find something at once, the first speaks.
import { blockingAsts } from './blocking-asts';
import { deadlocksBroken } from './deadlocks-broken';
import { innocentVictims } from './innocent-victims';
import { locksKept } from './locks-kept';
import { mutualExclusion } from './mutual-exclusion';
import { noBugchecks } from './no-bugchecks';
import { noLeaks } from './no-leaks';
import { oneMaster } from './one-master';
import { oneQuorum } from './one-quorum';
import { queueOrder } from './queue-order';
import { requestsEnd } from './requests-end';
import { statuses } from './statuses';
import { valueBlocks } from './value-blocks';

export const CHECKERS = {
  'no-bugchecks': noBugchecks,
  'one-quorum': oneQuorum,
  'one-master': oneMaster,
  'mutual-exclusion': mutualExclusion,
  'locks-kept': locksKept,
  'queue-order': queueOrder,
  'value-blocks': valueBlocks,
  'blocking-asts': blockingAsts,
  'innocent-victims': innocentVictims,
  'deadlocks-broken': deadlocksBroken,
  'requests-end': requestsEnd,
  statuses,
  'no-leaks': noLeaks,
} as const;

export type Property = keyof typeof CHECKERS;
