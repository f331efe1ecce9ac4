// Branches, loops, CASE and subroutines.

import { SP } from '../../architecture/constants';
import { lowBits } from '../../architecture/numbers';
import { forIntegerTypes } from '../../instructions/instruction';
import { CARRY, compared, moved } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code, Statement } from '../fragment';
import { plus, push, read } from '../memory-access';
import { assign, narrow } from '../operands';
import type { Operand } from '../operands';
import { sumOverflow } from './integer';
import { branchDestination, DECLINED } from './template';
import type { Template, Templates } from './template';

const MAX_CASES = 256;

function goTo({ constant, value }: Operand): Statement {
  if (constant === undefined) return { kind: 'computedJump', destination: value };
  return { kind: 'jump', destination: constant };
}

const jump: Template = (e, [to]) => e.end(goTo(to));

const jumpToSubroutine: Template = (e, [to]) => {
  push(e, `${e.instruction.next}`);
  e.end(goTo(to), 'afterReturn');
};

const returnFromSubroutine: Template = (e) => {
  const destination = read(e, e.register(SP), 4);
  e.setRegister(SP, plus(e.register(SP), 4));
  e.end({ kind: 'computedJump', destination });
};

const branchIf =
  (condition: Code): Template =>
  (e, op) =>
    e.jumpIf(condition, branchDestination(op));

/** Adds to a loop's index and returns its new value. */
function advance(e: Emitter, index: Operand, step: Code): Code {
  const sum = e.define(narrow(`${index.value} + ${step}`, index.size));
  const overflow = e.overflowIf(sumOverflow(index.value, step, sum));
  assign(e, index, sum);
  e.setCodes({ ...moved(sum), overflow });
  return sum;
}

const addOneAndBranchIf =
  (relation: string): Template =>
  (e, op) =>
    e.jumpIf(`${advance(e, op[1], '1')} ${relation} ${op[0].value}`, branchDestination(op));

const subtractOneAndBranchIf =
  (relation: string): Template =>
  (e, op) =>
    e.jumpIf(`${advance(e, op[0], '-1')} ${relation} 0`, branchDestination(op));

const addCompareBranch: Template = (e, op) => {
  const [{ value: limit }, { value: step }] = op;
  const index = advance(e, op[2], step);
  e.jumpIf(`${step} < 0 ? ${index} >= ${limit} : ${index} <= ${limit}`, branchDestination(op));
};

/** The table is read now, and becomes one of the host's. */
const branchByTable: Template = (e, [selector, base, limit]) => {
  const table = e.instruction.next;
  const mask = lowBits(8 * limit.size);
  const cases = (((limit.constant ?? -1) & mask) >>> 0) + 1;
  if (limit.constant === undefined || cases > MAX_CASES) return DECLINED;
  const displacements = Array.from({ length: cases }, (_, i) => e.constantWord(table + 2 * i));
  if (!displacements.every((displacement) => displacement !== undefined)) return DECLINED;

  const choice = e.define(narrow(`${selector.value} - ${base.value}`, limit.size));
  e.setCodes(compared(choice, limit.value));
  const names = displacements.map((_, i) => `case${i}`);
  e.add(`beyond: { ${names.toReversed().join(': { ')}: {`);
  e.add(`branch (${choice} & ${mask}) [${names.join(', ')}]; break beyond;`);
  for (const displacement of displacements) {
    e.add('}');
    e.add({ kind: 'jump', destination: (table + displacement) | 0 });
  }
  e.add('}');
  return e.end({ kind: 'jump', destination: (table + 2 * cases) | 0 });
};

export const CONTROL: Templates = {
  ...forIntegerTypes((x) => ({ [`ACB${x}`]: addCompareBranch, [`CASE${x}`]: branchByTable })),
  NOP: () => undefined,
  BRB: jump,
  BRW: jump,
  JMP: jump,
  BSBB: jumpToSubroutine,
  BSBW: jumpToSubroutine,
  JSB: jumpToSubroutine,
  RSB: returnFromSubroutine,
  BEQL: branchIf('left === right'),
  BNEQ: branchIf('left !== right'),
  BLSS: branchIf('left < right'),
  BGEQ: branchIf('left >= right'),
  BLEQ: branchIf('left <= right'),
  BGTR: branchIf('left > right'),
  BLSSU: branchIf(CARRY),
  BGEQU: branchIf(`!(${CARRY})`),
  BLEQU: branchIf(`${CARRY} || left === right`),
  BGTRU: branchIf(`!(${CARRY} || left === right)`),
  BVS: branchIf('overflow < 0'),
  BVC: branchIf('overflow >= 0'),
  BLBS: (e, op) => e.jumpIf(`(${op[0].value} & 1) !== 0`, branchDestination(op)),
  BLBC: (e, op) => e.jumpIf(`(${op[0].value} & 1) === 0`, branchDestination(op)),
  AOBLSS: addOneAndBranchIf('<'),
  AOBLEQ: addOneAndBranchIf('<='),
  SOBGTR: subtractOneAndBranchIf('>'),
  SOBGEQ: subtractOneAndBranchIf('>='),
};
