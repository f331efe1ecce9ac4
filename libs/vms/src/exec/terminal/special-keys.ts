// The keys that act the moment they arrive, whether or not anything is reading.
import { ACB, DYN, PRI, SS, TERMINAL_UCB } from '../../defs';
import { ACB_FLAGS } from '../ast/ast-queues';
import type { Executive } from '../executive';
import { AttentionList } from '../io/attention';
import { RECORD } from '../io/carriage-control';
import { isControlKey, isInterruptKey, KEY } from './keys';
import { hasMode, TT } from './modes';
import type { TerminalUnit } from './unit';

export const AST_LISTS = ['controlYAsts', 'controlCAsts', 'outOfBandAsts'] as const;

export function astList(
  { exec, ucb }: TerminalUnit,
  list: (typeof AST_LISTS)[number],
): AttentionList {
  return new AttentionList(exec, ucb.address + TERMINAL_UCB.offset[list]);
}

/** True if the key has been used up, and false if it is for a read. */
export function actOnKey(unit: TerminalUnit, key: number): boolean {
  const { ucb, discipline } = unit;
  if (!isControlKey(key) || hasMode(ucb, TT.PASSALL)) return false;
  if (sendOutOfBandAsts(unit, key)) return true;
  if (isInterruptKey(key) && discipline !== 'raw') interrupt(unit, key);
  else if (!unit.echoes) return false;
  else if ((key === KEY.controlS || key === KEY.controlQ) && hasMode(ucb, TT.TTSYNC))
    ucb.isStopped = key === KEY.controlS;
  else if (discipline === 'raw') return false;
  else if (key === KEY.controlO) toggleDiscarding(unit);
  else if (key === KEY.controlX) {
    unit.typeAhead.purge();
    unit.reader.active?.deleteToStart();
  } else return false;
  return true;
}

function announce({ screen }: TerminalUnit, text: string): void {
  screen.finishLine('echo');
  screen.write(text, RECORD);
}

function toggleDiscarding(unit: TerminalUnit): void {
  const { ucb } = unit;
  if (ucb.currentIrp !== 0) return;
  ucb.isDiscarding = !ucb.isDiscarding;
  announce(unit, ucb.isDiscarding ? '*OUTPUT OFF*' : '*OUTPUT ON*');
}

/**
 * Ctrl/C counts as Ctrl/Y unless a program has asked for it. Either goes to the process that asked
 * last, so that a subprocess is interrupted and not the parent that waits for it.
 */
function interrupt(unit: TerminalUnit, key: number): void {
  const { ucb, reader } = unit;
  const isCancel = key === KEY.controlC && ucb.controlCAsts !== 0;
  const list = astList(unit, isCancel ? 'controlCAsts' : 'controlYAsts');
  const [newest] = list.entries();
  unit.typeAhead.purge();
  ucb.isStopped = ucb.isDiscarding = false;
  if (!newest) return;
  const status = isCancel ? SS.CONTROLC : SS.CONTROLY;
  unit.flushWrites(status);
  announce(unit, isCancel ? '*CANCEL*' : '*INTERRUPT*');
  for (const read of reader.all()) reader.finish(read, status);
  list.deliver(PRI.TICOM, ({ pid }) => pid === newest.pid);
}

/** These ASTs repeat, and have the key as their parameter. True if it is to go no further. */
function sendOutOfBandAsts(unit: TerminalUnit, key: number): boolean {
  const wanting = astList(unit, 'outOfBandAsts')
    .entries()
    .filter(({ keyMask }) => ((keyMask >>> key) & 1) === 1);
  const due = wanting.filter(({ pid }) => pid === wanting[0].pid);
  for (const { pid, modeAndFlags, ast } of due) sendAst(unit.exec, pid, modeAndFlags & 3, ast, key);
  return due.some(({ includesKey }) => !includesKey);
}

/** A process that has used up its AST quota misses the key. */
function sendAst(exec: Executive, pid: number, mode: number, ast: number, key: number): void {
  const pcb = exec.processes.withPid(pid);
  const acb = pcb && pcb.astsLeft > 0 && exec.pool.tryAllocate(ACB, DYN.ACB);
  if (!pcb || !acb) return;
  pcb.astsLeft--;
  Object.assign(acb, { pid, ast, astParameter: key, modeAndFlags: mode | ACB_FLAGS.QUOTA });
  exec.asts.queue(acb, PRI.TICOM);
}
