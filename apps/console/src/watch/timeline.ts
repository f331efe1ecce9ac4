// What followed each fault, from three records: the faults that came through this console, what the
// connection managers and port drivers printed on OPA0, and the lock managers' own events.
import { Inject, Injectable } from '@nestjs/common';
import type { TimedLockEvent } from '@vaxcluster/service';
import {
  History,
  MAX_TIMELINE_EVENTS,
  type Numbered,
  type Phase,
  type TimelineEvent,
} from '@vaxcluster/views';
import { hex, printable, quantity } from '@vaxcluster/vms';
import { FaultService } from '../cluster/fault.service';
import { OperatorLog } from '../cluster/operator-log';

/** The first that fits a line gives its phase, and its group the text. */
const OPA0_PHASES: readonly (readonly [RegExp, Phase])[] = [
  [
    /^%CNXMAN, +((?:Proposing|Completing|Aborting|Removed|Now a|Sending|Received|Quorum).*)/,
    'transition',
  ],
  [/^%CNXMAN, +(.*)/, 'detection'],
  [/^%PAA0, +(.*)/, 'detection'],
  [/^%SYSTEM-I-(POWERFAIL.*)/, 'detection'],
  [/^\*+ (FATAL BUG CHECK.*)/, 'detection'],
];

@Injectable()
export class Timeline {
  private readonly events = new History<TimelineEvent>(MAX_TIMELINE_EVENTS);
  private lastLine = 0;

  constructor(
    @Inject(OperatorLog) private readonly log: OperatorLog,
    @Inject(FaultService) faults: FaultService,
  ) {
    faults.inflicted.subscribe((fault) => this.events.add({ ...fault, phase: 'fault' }));
  }

  /** In the order in which they were learnt of, which is not quite that of their times. */
  read(after = 0): Numbered<TimelineEvent>[] {
    for (const { sequence, node, timeMs, text: line } of this.log.read(this.lastLine)) {
      this.lastLine = sequence;
      const [pattern, phase] = OPA0_PHASES.find(([each]) => each.test(line)) ?? [];
      const text = pattern?.exec(line)?.[1].replace(/\s+/g, ' ');
      if (phase && text) this.events.add({ timeMs, phase, node, text });
    }
    return this.events.read(after);
  }

  hearLockEvent(node: string, event: TimedLockEvent): void {
    const add = (phase: Phase, text: string): void =>
      this.events.add({ timeMs: event.timeMs, phase, node, text });
    if (event.kind === 'rebuilding') return add('rebuild', 'Rebuilding the lock database');
    add('rebuild', `Rebuilt, with ${quantity(event.lockCount, 'lock')} here`);
    for (const { resource, mode, extendedPid, node: owner } of event.grants) {
      add(
        'regrant',
        `Granted ${printable(resource)} in ${mode} to process ${hex(extendedPid)} on ${owner}`,
      );
    }
    const unlisted = event.grantCount - event.grants.length;
    if (unlisted > 0) add('regrant', `Granted ${quantity(unlisted, 'more request')}`);
  }
}
