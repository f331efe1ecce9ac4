// The two paths to a remote port. Polls go on both, so each is always being tested; other packets
// take one. A path is good while each end hears the other on it.
import { CIRCUIT_STATE, type Pb } from '../defs';
import type { CiPath } from '../host';
import { PATHS, type Port } from './port';

const ONLY_A: readonly CiPath[] = [0];
const ONLY_B: readonly CiPath[] = [1];

export function noteHeard(pb: Pb, path: CiPath, atMs: number): void {
  if (path === 0) pb.heardOnAMs = atMs;
  else pb.heardOnBMs = atMs;
}

export const lastHeardMs = (pb: Pb): number => Math.max(pb.heardOnAMs, pb.heardOnBMs);

/** The paths on which nothing has come from this port for too long. */
export function silentPaths(port: Port, pb: Pb): number {
  const sinceMs = port.nowMs() - port.timing.circuitMs;
  return (pb.heardOnAMs < sinceMs ? 1 : 0) | (pb.heardOnBMs < sinceMs ? 2 : 0);
}

export function isPathGood(pb: Pb, path: CiPath): boolean {
  return pb.state === CIRCUIT_STATE.OPEN && (pb.badPaths & (1 << path)) === 0;
}

/** Path A, unless it is bad or has just missed a poll that came on B. */
export function bestPath(port: Port, pb: Pb): readonly CiPath[] {
  if (pb.badPaths !== 0) return pb.badPaths === 1 ? ONLY_B : ONLY_A;
  return pb.heardOnBMs - pb.heardOnAMs > port.timing.pollMs / 2 ? ONLY_B : ONLY_A;
}

/** Reports a change on one path. The loss of both is reported as the loss of the circuit. */
export function checkPaths(port: Port, pb: Pb): void {
  const badPaths = silentPaths(port, pb) | pb.deafPaths;
  const changed = badPaths ^ pb.badPaths;
  if (changed === 0 || badPaths === 3) return;
  pb.badPaths = badPaths;
  for (const path of PATHS.filter((each) => (changed & (1 << each)) !== 0)) {
    const change = isPathGood(pb, path) ? 'BAD to GOOD' : 'GOOD to BAD';
    port.report(`Path #${path}. Has gone from ${change}`, pb.port);
  }
}
