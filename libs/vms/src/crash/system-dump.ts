// SYS$SYSTEM:SYSDUMP.DMP. A crashed node has neither locks nor quorum, so it may write nothing that
// another node writes. Its dump is therefore in a directory of its own, and is replaced in one step.
import { type Bugcheck, DUMP_FILE_NAME, type ParameterValues, VmsError } from '../defs';
import { type Executive, restoreErrorLog, saveErrorLog } from '../exec';
import { DiskError, type DiskPath } from '../host';
import { bugcheckPrintout, type Crash, takeCrash } from './crash';
import { encodeDump, errorLogIn } from './dump-file';

export const dumpPath = (node: string): DiskPath => [`SYS_${node}`, 'SYSEXE', DUMP_FILE_NAME];

/**
 * Writes the dump, and gives the lines for the console. The parameters are those of the boot, since
 * the copy in memory may have been overwritten.
 */
export function recordCrash(
  exec: Executive,
  bugcheck: Bugcheck,
  parameters: ParameterValues,
): string[] {
  const crash = takeCrash(exec, parameters.SCSNODE, bugcheck);
  return [
    ...bugcheckPrintout(exec, crash),
    ...(parameters.DUMPBUG === 1 ? writeDump(exec, crash, saveErrorLog(exec, bugcheck)) : []),
  ];
}

function writeDump(exec: Executive, crash: Crash, errorLog: Uint8Array): string[] {
  const { host, cpu, image } = exec;
  const path = dumpPath(crash.node);
  const contents = { crash, memory: cpu.memory.bytes, symbolTable: image.symbolTable, errorLog };
  try {
    host.disk.makeDirectory(path.slice(0, -1));
    host.disk.write(path, encodeDump(contents));
    return ['', `**** MEMORY DUMPED TO SYS$SYSTEM:${DUMP_FILE_NAME}`];
  } catch (error) {
    if (!(error instanceof DiskError)) throw error;
    return ['', `**** NO DUMP WRITTEN, ${error.message}`];
  }
}

/** Puts back in the error log's buffer what the last crash left there, if there is a dump to read. */
export function recoverErrorLog(exec: Executive): void {
  try {
    restoreErrorLog(exec, errorLogIn(exec.host.disk.read(dumpPath(exec.parameters.SCSNODE))));
  } catch (error) {
    if (!(error instanceof DiskError || error instanceof VmsError)) throw error;
  }
}
