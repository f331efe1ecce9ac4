// No node crashes, except to leave a cluster that has no place for it.
import type { Checker, Finding } from '../checker';

export function noBugchecks(): Checker {
  return {
    onConsoleLine(node, line): Finding {
      if (line.includes('BUG CHECK') && !line.includes('CLUEXIT')) return `${node}: ${line}`;
    },
  };
}
