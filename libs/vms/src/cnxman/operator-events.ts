// Each %CNXMAN line is printed at once, since no process may be able to run. OPCOM is told too, and
// shows and logs the event in its own words when it next can.
import { type Csb, hex } from '../defs';
import { type Executive, formatTime, tellOperator, timeOfDayIn } from '../exec';

/** How a console line starts, and what OPCOM says for that. Others only lose their capital. */
const WORDINGS: readonly (readonly [console: RegExp, operator: string])[] = [
  [/^Proposing/, 'proposed'],
  [/^Completing/, 'completed'],
  [/^Aborting/, 'aborted'],
  [/^Now a.*/, 'is now a VAXcluster member'],
  [/^Removed.*/, 'has been removed from the VAXcluster'],
  [/^Quorum lost/, 'lost quorum'],
  [/^Quorum regained.*/, 'regained quorum, proceeding'],
  [/^Error/, 'had an error'],
  [/^Systems/, 'found that systems'],
];

/** These are steps towards an event, and would only crowd the console. */
const ROUTINE = /^(Discovered|Established connection|Sending)/;

export function tellOperatorOfEvent(exec: Executive, { name, csid }: Csb, line: string): void {
  if (ROUTINE.test(line)) return;
  const [start, wording] = WORDINGS.find(([pattern]) => pattern.test(line)) ?? [
    /^./,
    line[0].toLowerCase(),
  ];
  const event = line.replace(start, wording).replace(' system ', ' node ');
  const time = timeOfDayIn(formatTime(exec.timers.now) ?? '');
  tellOperator(exec, `${time} Node ${name} (csid ${hex(csid)}) ${event}`, { classes: ['CLUSTER'] });
}
