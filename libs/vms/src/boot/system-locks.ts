// The two locks that a node holds for as long as it runs. SYSINIT takes them and gives them to the
// system, so they outlive it, and a rebuild moves them like any others.
//
//   SYS$SYS_ID<id>   executive   EX   no other member can claim this node's SCSSYSTEMID
//   F11B$b<label>    kernel      CR   one for each node that has the cluster disk mounted
import { Mode } from '@vaxcluster/vax';
import { LOCK_MODE } from '../defs';
import type { Frame, Routine } from '../exec';
import { takeSystemLock, VOLUME_LABEL } from '../files';

const SYSTEM_ID_BYTES = 6;
const LABEL_BYTES = 12;

export function* takeSystemLocks(frame: Frame): Routine {
  const { SCSSYSTEMID } = frame.exec.parameters;
  const id = String.fromCharCode(SCSSYSTEMID & 0xff, SCSSYSTEMID >> 8);
  yield* takeSystemLock(frame, {
    name: `SYS$SYS_ID${id.padEnd(SYSTEM_ID_BYTES, '\0')}`,
    mode: LOCK_MODE.EX,
    accessMode: Mode.executive,
  });
  yield* takeSystemLock(frame, {
    name: `F11B$b${VOLUME_LABEL.padEnd(LABEL_BYTES)}`,
    mode: LOCK_MODE.CR,
  });
}
