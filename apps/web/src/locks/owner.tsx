import type { LockOwner } from '@vaxcluster/views';
import type { VNode } from 'preact';

/** A process, by its node and name as in `ALPHA::STUDENT`. */
export function Owner({ owner: { node, pid, processName } }: { owner: LockOwner }): VNode {
  const isSystem = Number.parseInt(pid, 16) === 0;
  return (
    <span class="owner" title={isSystem ? 'The system owns it' : `PID ${pid}`}>
      <b>{node}</b>::{isSystem ? '(system)' : processName || pid}
    </span>
  );
}
