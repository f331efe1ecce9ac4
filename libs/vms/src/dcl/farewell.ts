// What a process says as it logs out.
import { formatInterval } from '../cli';
import { fao, type Frame, UNITS_PER_MS } from '../exec';

const TICK_UNITS = 10n * UNITS_PER_MS;

export function farewell({ exec, pcb }: Frame, isBatch: boolean): string {
  const { now } = exec.timers;
  if (pcb.owner !== 0) return fao('  Process !AS logged out at !%D', pcb.name, now);
  const { username } = exec.processes.jobOf(pcb);
  return fao('  !12AS !AS at !%D', username, isBatch ? 'job terminated' : 'logged out', now);
}

/** For LOGOUT/FULL, and the end of a batch job's log. */
export function accountingLines({ exec, pcb }: Frame): string[] {
  const phd = exec.addressSpaces.headerOf(pcb);
  const cpuTime = formatInterval(BigInt(phd.cpuTicks) * TICK_UNITS);
  const elapsed = formatInterval(exec.timers.now - exec.control.loginTime);
  const row = (left: string, leftValue: string | number, right = '', rightValue = ''): string =>
    `  ${left}${`${leftValue}`.padStart(34 - left.length)}      ${right}${rightValue.padStart(32 - right.length)}`.trimEnd();
  return [
    '',
    '  Accounting information:',
    row(
      'Buffered I/O count:',
      phd.bufferedIoCount,
      'Peak working set size:',
      `${phd.peakWorkingSet}`,
    ),
    row('Direct I/O count:', phd.directIoCount, 'Peak page file size:', `${phd.peakVirtualPages}`),
    row('Page faults:', phd.pageFaults),
    row('Charged CPU time:', cpuTime, 'Elapsed time:', elapsed),
  ];
}
