// Bugchecks that need not stop the node, and the BUG_CHECK instruction by which VAX code raises one.
// That is a reserved opcode, FF FE, followed by a word: a BUG$_ code, plus 4 if it is fatal.
import { Mode } from '@vaxcluster/vax';
import {
  BUG,
  Bugcheck,
  type BugcheckName,
  BUGW_OPCODE,
  hex,
  nameOf,
  PRV,
  SEVERITY,
  SEVERITY_MASK,
  SS,
} from '../../defs';
import { describeCondition } from '../fao/messages';
import type { Frame } from '../routines/frame';
import { currentModeOf } from '../routines/psl';
import { readSignal } from './frames';

const BUGW_BYTES = 4;

/** Has the bugcheck logged. BUGCHECKFATAL makes one from an inner mode stop the node after all. */
export function nonfatalBugcheck({ exec }: Frame, bugcheck: Bugcheck, mode: number): void {
  if (mode <= Mode.executive && exec.parameters.BUGCHECKFATAL === 1) throw bugcheck;
  exec.logNonfatalBugcheck(bugcheck);
}

/** The last chance handler's own PC says nothing, so it is known by the exception that it was given. */
function describePlace(frame: Frame, pc: number, mode: number): string {
  const isLastChance = mode === Mode.kernel && pc === frame.exec.symbol('EXE$EXCPTN') + 2;
  return isLastChance
    ? describeCondition(readSignal(frame.memory, frame.argument(0)))
    : `PC=${hex(pc)}`;
}

/** Obeys the instruction at `pc` if it is a BUG_CHECK that its mode may execute. Tells whether it was. */
export function reportBugcheck(frame: Frame, pc: number, psl: number): boolean {
  const mode = currentModeOf(psl);
  const memory = frame.exec.processSpace[mode];
  if (mode > Mode.executive && !frame.hasPrivilege(PRV.BUGCHK)) return false;
  if (!memory.canRead(pc, BUGW_BYTES) || memory.readWord(pc) !== BUGW_OPCODE) return false;

  const code = memory.readWord(pc + 2);
  const name = nameOf(BUG, code & ~SEVERITY_MASK) as BugcheckName | undefined;
  const detail = name ? describePlace(frame, pc, mode) : `code ${hex(code, 4)}, PC=${hex(pc)}`;
  const bugcheck = new Bugcheck(name ?? 'INCONSTATE', detail, { pc: pc + BUGW_BYTES, psl });
  const isFatal = (code & SEVERITY.SEVERE) !== 0;
  if (isFatal && mode <= Mode.executive) throw bugcheck;
  nonfatalBugcheck(frame, bugcheck, mode);
  if (isFatal) {
    frame.registers[0] = SS.BUGCHECK;
    frame.leaveFor('EXE$EXIT_WITH_R0', mode);
  } else frame.push(pc + BUGW_BYTES, psl);
  return true;
}
