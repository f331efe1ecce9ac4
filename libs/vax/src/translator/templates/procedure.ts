// Procedure calls. The entry mask is read at translation, so a call is a run of plain stores after
// one look at the translation buffer. RET, and a call through a pointer, test each bit of a mask.

import { AP, FP, Psl, SP } from '../../architecture/constants';
import {
  EntryMask,
  Frame,
  FrameState,
  STACKABLE_REGISTERS,
  TRAP_ENABLES,
  trapEnablesOf,
} from '../../instructions/procedure';
import { tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { extend, load, locate, plus, read, storeLongwords, writeAlone } from '../memory-access';
import { DECLINED } from './template';
import type { Template, Templates } from './template';

const NO_CODES = tested('1');

function registersIn(mask: number): number[] {
  return [...Array(16).keys()].filter((n) => ((mask >> n) & 1) !== 0);
}

/** Tests four bits at a time first, as most procedures save few registers. */
function forEachSaved(
  e: Emitter,
  mask: Code,
  start: Code,
  visit: (n: number, pa: Code) => void,
): void {
  const pa = e.define(start);
  for (const group of [0x00f, 0x0f0, 0xf00]) {
    e.add(`if (${mask} & ${group}) {`);
    for (const n of registersIn(group)) {
      e.add(`if (${mask} & ${1 << n}) {`);
      visit(n, pa);
      e.add(`${pa} = ${plus(pa, 4)}; }`);
    }
    e.add('}');
  }
}

/** Pushes the frame and enters it, all but the jump. */
function pushFrame(e: Emitter, pushesCount: boolean, argument: Code, mask: number | Code): void {
  const isKnown = typeof mask === 'number';
  const saved = e.define(`${mask} & ${EntryMask.REGISTERS}`);
  const known = registersIn(isKnown ? mask & EntryMask.REGISTERS : 0).map((n) => e.register(n));
  const count = isKnown ? known.length : `countOnes(${saved})`;
  const frameBytes = e.define(`${Frame.registers} + 4 * ${count}`);
  const top = e.define(plus(e.register(SP), pushesCount ? -4 : 0));
  const frame = e.define(`(${top} & -4) - ${frameBytes}`);
  const topOffset = e.define(`${frameBytes} + (${top} & 3)`);
  const state = [
    `${top} << ${FrameState.ALIGNMENT_SHIFT}`,
    pushesCount ? FrameState.CALLS : 0,
    `${saved} << ${FrameState.MASK_SHIFT}`,
    `status & ${TRAP_ENABLES}`,
  ].join(' | ');

  writeAlone(e, frame, e.define(plus(topOffset, pushesCount ? 4 : 0)), (pa) => {
    storeLongwords(e, pa, [
      '0',
      state,
      e.register(AP),
      e.register(FP),
      `${e.instruction.next}`,
      ...known,
    ]);
    if (pushesCount) storeLongwords(e, plus(pa, topOffset), [argument]);
    if (isKnown) return;
    forEachSaved(e, saved, plus(pa, Frame.registers), (n, at) =>
      storeLongwords(e, at, [e.register(n)]),
    );
  });
  e.setRegister(AP, pushesCount ? top : argument);
  e.setRegister(FP, frame);
  e.setRegister(SP, frame);
  e.setCodes(NO_CODES);
}

/** Sets the trap enables. Translated code is specific to IV, so it is left if that changes. */
function enableTraps(e: Emitter, enables: Code, destination: Code): void {
  e.change(`status = status & ${~TRAP_ENABLES} | ${enables};`);
  const condition = `(status & ${Psl.IV}) ${e.surroundings.trapsOverflow ? '===' : '!=='} 0`;
  e.change({ kind: 'leave', condition, destination });
}

const call =
  (pushesCount: boolean): Template =>
  (e, [argument, { value: procedure, constant }]) => {
    const mask =
      (constant === undefined ? undefined : e.constantWord(constant)) ?? read(e, procedure, 2);
    e.bailIf(`${mask} & ${EntryMask.MUST_BE_ZERO}`);
    pushFrame(e, pushesCount, argument.value, mask);
    const enable = (name: 'IV' | 'DV'): Code => `(${mask} & ${EntryMask[name]} ? ${Psl[name]} : 0)`;
    const destination = plus(procedure, 2);
    enableTraps(
      e,
      typeof mask === 'number' ? `${trapEnablesOf(mask)}` : `${enable('IV')} | ${enable('DV')}`,
      destination,
    );
    e.end(
      constant === undefined
        ? { kind: 'computedJump', destination }
        : { kind: 'jump', destination: (constant + 2) | 0 },
      'afterReturn',
    );
  };

const returnFromProcedure: Template = (e) => {
  const frame = e.define(e.register(FP));
  const start = locate(e, frame, Frame.ap, 'read');
  const state = e.define(load(plus(start, Frame.state), 4));
  // No call saves T or the condition codes, but a program may have put them there.
  e.bailIf(`(${state} & ${0xffff & ~TRAP_ENABLES}) !== 0`);
  const mask = e.define(`${state} >> ${FrameState.MASK_SHIFT} & ${EntryMask.REGISTERS}`);
  const countBytes = e.define(`(${state} & ${FrameState.CALLS}) === 0 ? 0 : 4`);
  const topOffset = e.define(
    `${Frame.registers} + 4 * countOnes(${mask}) + (${state} >>> ${FrameState.ALIGNMENT_SHIFT})`,
  );
  const pa = extend(e, frame, start, e.define(plus(topOffset, countBytes)));
  const at = (offset: number | Code): Code => plus(pa, offset);
  const count = `${countBytes} === 0 ? 0 : ${load(at(topOffset), 1)} & 255`;
  const destination = e.define(load(at(Frame.pc), 4));

  e.setRegister(SP, `${frame} + ${topOffset} + ${countBytes} + ((${count}) << 2)`);
  e.setRegister(AP, load(at(Frame.ap), 4));
  e.setRegister(FP, load(at(Frame.fp), 4));
  forEachSaved(e, mask, at(Frame.registers), (n, from) => e.restoreRegister(n, load(from, 4)));
  e.setCodes(NO_CODES);
  enableTraps(e, `${state} & ${TRAP_ENABLES}`, destination);
  e.end({ kind: 'computedJump', destination });
};

const pushRegisters: Template = (e, [{ constant: mask = 0 }]) => {
  const registers = registersIn(mask & STACKABLE_REGISTERS);
  if (registers.length === 0) return DECLINED;
  const top = e.define(plus(e.register(SP), -4 * registers.length));
  const values = registers.map((n) => e.register(n));
  writeAlone(e, top, 4 * values.length, (pa) => storeLongwords(e, pa, values));
  return e.setRegister(SP, top);
};

const popRegisters: Template = (e, [{ constant: mask = 0 }]) => {
  const registers = registersIn(mask & STACKABLE_REGISTERS);
  if (registers.length === 0) return DECLINED;
  const top = e.define(e.register(SP));
  const pa = locate(e, top, 4 * registers.length, 'read');
  e.setRegister(SP, plus(top, 4 * registers.length));
  return registers.forEach((n, i) => e.setRegister(n, load(plus(pa, 4 * i), 4)));
};

export const PROCEDURE: Templates = {
  CALLS: call(true),
  CALLG: call(false),
  RET: returnFromProcedure,
  PUSHR: pushRegisters,
  POPR: popRegisters,
};
