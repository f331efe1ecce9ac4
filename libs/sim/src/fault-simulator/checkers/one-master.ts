// Within one membership, a resource has one master.
import type { Checker, Finding } from '../checker';

export function oneMaster(): Checker {
  return {
    onAudit(databases): Finding {
      const masters = new Map<string, string>();
      for (const { boot, resources } of databases) {
        for (const [key, { isMaster }] of resources) {
          if (!isMaster) continue;
          if (masters.has(key)) return `${masters.get(key)} and ${boot.name} both master ${key}`;
          masters.set(key, boot.name);
        }
      }
    },
  };
}
