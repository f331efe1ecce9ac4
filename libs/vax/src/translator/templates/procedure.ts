// Procedure calls. The entry mask is read at translation, so a call is a run of plain stores after
// one look at the translation buffer. RET has to take its mask from the frame.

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
import { extend, load, locate, plus, writeLongwords } from '../memory-access';
import { DECLINED } from './template';
import type { Template, Templates } from './template';

const NO_CODES = tested('1');

function registersIn(mask: number): number[] {
  return [...Array(16).keys()].filter((n) => ((mask >> n) & 1) !== 0);
}

const inSequence = (values: Code[]): [number, Code][] => values.map((value, i) => [4 * i, value]);

const call =
  (pushesCount: boolean): Template =>
  (e, [argument, { constant: procedure }]) => {
    const entryMask = procedure === undefined ? undefined : e.constantWord(procedure);
    if (procedure === undefined || entryMask === undefined) return DECLINED;
    if ((entryMask & EntryMask.MUST_BE_ZERO) !== 0) return DECLINED;
    const saved = entryMask & EntryMask.REGISTERS;
    const frameBytes = Frame.registers + 4 * registersIn(saved).length;
    const fixedState = (pushesCount ? FrameState.CALLS : 0) | (saved << FrameState.MASK_SHIFT);
    const enables = trapEnablesOf(entryMask);

    const top = e.define(plus(e.register(SP), pushesCount ? -4 : 0));
    const frame = e.define(plus(`(${top} & -4)`, -frameBytes));
    const topOffset = e.define(`${frameBytes} + (${top} & 3)`);
    const state = `${top} << ${FrameState.ALIGNMENT_SHIFT} | ${fixedState} | status & ${TRAP_ENABLES}`;

    const contents = ['0', state, e.register(AP), e.register(FP), `${e.instruction.next}`];
    contents.push(...registersIn(saved).map((n) => e.register(n)));
    writeLongwords(e, frame, e.define(plus(topOffset, pushesCount ? 4 : 0)), [
      ...inSequence(contents),
      ...(pushesCount ? [[topOffset, argument.value] as const] : []),
    ]);
    e.setRegister(AP, pushesCount ? top : argument.value);
    e.setRegister(FP, frame);
    e.setRegister(SP, frame);
    e.change(`status = status & ${~TRAP_ENABLES} | ${enables};`);
    e.setCodes(NO_CODES);

    const destination = (procedure + 2) | 0;
    const keepsContext = ((enables & Psl.IV) !== 0) === e.surroundings.trapsOverflow;
    return e.end(
      keepsContext
        ? { kind: 'jump', destination }
        : { kind: 'leave', destination: `${destination}` },
      'afterReturn',
    );
  };

/** Tests the mask four bits at a time first, as most procedures save few registers. */
function restoreRegisters(e: Emitter, mask: Code, pa: Code): void {
  const next = e.define(pa);
  for (const group of [0x00f, 0x0f0, 0xf00]) {
    e.add(`if ((${mask} & ${group}) !== 0) {`);
    for (const n of registersIn(group)) {
      e.add(`if ((${mask} & ${1 << n}) !== 0) {`);
      e.restoreRegister(n, load(next, 4));
      e.add(`${next} = ${plus(next, 4)}; }`);
    }
    e.add('}');
  }
}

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
  restoreRegisters(e, mask, at(Frame.registers));
  e.change(`status = status & ${~TRAP_ENABLES} | ${state} & ${TRAP_ENABLES};`);
  e.setCodes(NO_CODES);
  const condition = `(${state} & ${Psl.IV}) ${e.surroundings.trapsOverflow ? '===' : '!=='} 0`;
  e.change({ kind: 'leave', condition, destination });
  e.end({ kind: 'computedJump', destination });
};

const pushRegisters: Template = (e, [{ constant: mask = 0 }]) => {
  const registers = registersIn(mask & STACKABLE_REGISTERS);
  if (registers.length === 0) return DECLINED;
  const top = e.define(plus(e.register(SP), -4 * registers.length));
  writeLongwords(e, top, 4 * registers.length, inSequence(registers.map((n) => e.register(n))));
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
