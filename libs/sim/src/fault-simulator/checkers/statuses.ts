// Every call and every request ends with a status that its circumstances allow.
import type { Call, Checker, Finding } from '../checker';
import type { Lock, Request } from '../ledger';

function allowedOutcomes({
  lock,
  isConversion,
  isCancelled,
  mayWait,
  readsValue,
}: Request): string[] {
  return [
    'NORMAL',
    mayWait ? 'DEADLOCK' : 'NOTQUEUED',
    ...(readsValue || isConversion ? ['VALNOTVALID'] : []),
    ...(isCancelled ? [isConversion ? 'CANCEL' : 'ABORT'] : []),
    ...(lock.isReleased ? ['ABORT'] : []),
  ];
}

function allowedReturns({ granted }: Lock, call: Call): string[] {
  // A lock that was never granted may have been a deadlock's victim a moment ago.
  const races = granted === undefined ? ['IVLOCKID'] : [];
  return ['NORMAL', ...races, ...(call === 'cancel' ? ['CANCELGRANT'] : [])];
}

export function statuses(): Checker {
  return {
    onOutcome(request, { status }) {
      const { lock, mode } = request;
      if (allowedOutcomes(request).includes(status)) return;
      return `${lock.owner.name}'s ${mode} request for ${lock.resource.key} ended with ${status}`;
    },
    onReturn(lock, call, status): Finding {
      if (!allowedReturns(lock, call).includes(status))
        return `${call} of ${String(lock)} gave ${status}`;
    },
  };
}
