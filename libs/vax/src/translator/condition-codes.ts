// Generated code does not compute condition codes. It keeps the numbers that they would be computed
// from, which costs next to nothing, and a branch compares those numbers directly:
//
//   N is left < right      V is overflow < 0
//   Z is left === right    C is carryLeft < carryRight, unsigned
//
// So N and Z cannot both be set. Only BISPSW, REI and RET can do that, and the interpreter runs on
// until it is no longer so.

import type { Code } from './fragment';

export interface ConditionCodes {
  left?: Code;
  right?: Code;
  overflow?: Code;
  carryLeft?: Code;
  carryRight?: Code;
}

export const CARRY: Code = 'lessUnsigned(carryLeft, carryRight)';

const NO_CARRY: ConditionCodes = { carryLeft: '0', carryRight: '0' };

/** N and Z from a result, V clear, C unchanged. */
export const moved = (result: Code): ConditionCodes => ({
  left: result,
  right: '0',
  overflow: '0',
});

/** The same with C clear. */
export const tested = (result: Code): ConditionCodes => ({ ...moved(result), ...NO_CARRY });

export function compared(a: Code, b: Code): ConditionCodes {
  return { left: a, right: b, overflow: '0', carryLeft: a, carryRight: b };
}

/** From the four bits as the PSL has them, of which N and Z are not both set. */
export function fromBits(bits: Code): Required<ConditionCodes> {
  return {
    left: `${bits} << 28 >> 31 | ~${bits} >> 2 & 1`,
    right: '0',
    overflow: `${bits} << 30`,
    carryLeft: '0',
    carryRight: `${bits} & 1`,
  };
}

/** The four bits, as the PSL has them. */
export const AS_BITS: Code = `((left < right) << 3 | (left === right) << 2
  | overflow >>> 31 << 1 | ${CARRY})`;
