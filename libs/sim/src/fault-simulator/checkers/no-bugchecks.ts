// No node crashes, except to leave a cluster that has no place for it, and none is sent a lock
// message that it thinks no correct node could have sent.
import type { Checker, Finding } from '../checker';

export function noBugchecks(): Checker {
  return {
    onAudit(databases): Finding {
      const misled = databases.find(({ counts }) => counts.badMessages > 0);
      if (misled) return `${misled.boot.name} has dropped a lock message as impossible`;
    },
    onConsoleLine(node, line): Finding {
      if (line.includes('BUG CHECK') && !line.includes('CLUEXIT')) return `${node}: ${line}`;
    },
  };
}
