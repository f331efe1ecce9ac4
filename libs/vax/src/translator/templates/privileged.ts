// The way into a system service and out again, and changing IPL. These cover the plain case: not on
// the interrupt stack, not tracing, and with no interrupt or AST let in. The rest is handed off.

import {
  HIGHEST_IPL,
  Ipr,
  Mode,
  N,
  Psl,
  Scb,
  SCB_BYTES,
  SP,
  UNUSUAL_PSL,
  Z,
} from '../../architecture/constants';
import { AS_BITS, fromBits, moved, tested } from '../condition-codes';
import type { Code } from '../fragment';
import { load, locate, plus, storeLongwords } from '../memory-access';
import { stateWord } from '../shared-state';
import type { Template, Templates } from './template';

const stackPointer = (mode: number | Code): Code => `stackPointers[4 * ${mode}]`;

const changeMode =
  (wantedMode: number): Template =>
  (e, [code]) => {
    const { mode: oldMode } = e.surroundings;
    const mode = Math.min(wantedMode, oldMode);
    const scb = e.define(stateWord('scbBase'));
    e.bailIf(`status & ${Psl.IS} || ${scb} > ${stateWord('memoryBytes')} - ${SCB_BYTES}`);
    const vector = e.define(load(plus(scb, Scb.chmk + 4 * wantedMode), 4));
    e.bailIf(`${vector} & 3`);
    const frame = e.define(plus(mode === oldMode ? e.register(SP) : stackPointer(mode), -12));
    const pa = locate(e, frame, 12, 'write', { mode, isPatient: false });

    e.change(`${stackPointer(oldMode)} = ${e.register(SP)};`);
    storeLongwords(e, pa, [code.value, `${e.instruction.next}`, `status | ${AS_BITS}`]);
    const modes = (mode << Psl.CURRENT_MODE_SHIFT) | (oldMode << Psl.PREVIOUS_MODE_SHIFT);
    e.change(`status = status & ${Psl.IPL_MASK} | ${modes};`);
    e.setCodes(tested('1'));
    e.setRegister(SP, frame);
    e.end({ kind: 'leave', destination: vector });
  };

const returnFromException: Template = (e) => {
  const oldMode = e.surroundings.mode;
  const pa = locate(e, e.register(SP), 8, 'read');
  const [pc, psl] = [0, 4].map((offset) => e.define(load(plus(pa, offset), 4)));
  const mode = e.define(`${psl} >> ${Psl.CURRENT_MODE_SHIFT} & 3`);
  const ipl = e.define(`${psl} >> ${Psl.IPL_SHIFT} & ${HIGHEST_IPL}`);
  e.bailIf(`status & ${Psl.IS} || ${psl} & ${Psl.MUST_BE_ZERO | Psl.IS | UNUSUAL_PSL}`);
  e.bailIf(`${mode} < ${oldMode} || (${psl} >> ${Psl.PREVIOUS_MODE_SHIFT} & 3) < ${mode}`);
  e.bailIf(`${ipl} << ${Psl.IPL_SHIFT} > (status & ${Psl.IPL_MASK}) || ${ipl} && ${mode}`);
  e.bailIf(`${ipl} < ${stateWord('highestRequest')} || ${mode} >= ${stateWord('astLevel')}`);
  e.bailIf(`(${psl} & ${N | Z}) === ${N | Z}`);

  e.change(`${stackPointer(oldMode)} = ${plus(e.register(SP), 8)};`);
  e.setRegister(SP, stackPointer(mode));
  e.change(`status = ${psl} & ${~Psl.CONDITION_CODES};`);
  e.setCodes(fromBits(psl));
  e.end({ kind: 'leave', destination: pc });
};

const setIpl: Template = (e, [{ value }, register]) => {
  const ipl = e.define(`${value} & ${HIGHEST_IPL}`);
  const isPrivileged = Number(e.surroundings.mode === Mode.kernel);
  e.bailIf(
    `!${isPrivileged} || ${register.value} !== ${Ipr.IPL} || ${ipl} < ${stateWord('highestRequest')}`,
  );
  e.change(`status = status & ${~Psl.IPL_MASK} | ${ipl} << ${Psl.IPL_SHIFT};`);
  e.setCodes(moved(value));
};

export const PRIVILEGED: Templates = {
  CHMK: changeMode(Mode.kernel),
  CHME: changeMode(Mode.executive),
  CHMS: changeMode(Mode.supervisor),
  CHMU: changeMode(Mode.user),
  REI: returnFromException,
  MTPR: setIpl,
};
