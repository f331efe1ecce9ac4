// The loopback test. When nothing has come on a path for a while, the port sends itself a packet by
// way of the star coupler, which tells a broken cable from a path with nobody else on it.
//
// Silence is counted in polls and not in time, so that a pause is not taken for a fault.
import { PDT } from '../defs';
import type { CiPath } from '../host';
import { PATHS, type Port } from './port';

const SILENT_POLLS = { toTest: 3, toFail: 16 } as const;

const counterOf = ({ pdt }: Port, path: CiPath): number =>
  pdt.address + PDT.offset.silentPolls + path;

/** Called at each poll. */
export function testSilentPaths(port: Port): void {
  const { memory } = port.exec;
  for (const path of PATHS) {
    const polls = memory.readByte(counterOf(port, path)) + 1;
    memory.writeByte(counterOf(port, path), Math.min(polls, SILENT_POLLS.toFail));
    if (polls >= SILENT_POLLS.toTest) port.send([path], port.number, { type: 'loopback' });
    if (polls === SILENT_POLLS.toFail) report(port, path, 'GOOD to BAD');
  }
}

/** Any packet proves the cable as well as a loopback does. */
export function endSilence(port: Port, path: CiPath): void {
  const { memory } = port.exec;
  const polls = memory.readByte(counterOf(port, path));
  memory.writeByte(counterOf(port, path), 0);
  if (polls === SILENT_POLLS.toFail) report(port, path, 'BAD to GOOD');
}

function report(port: Port, path: CiPath, change: string): void {
  port.logError(`Path #${path}. Loopback has gone from ${change}`);
}
