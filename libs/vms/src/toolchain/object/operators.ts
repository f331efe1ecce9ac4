// The 32-bit arithmetic that the assembler does where it can, and the linker does otherwise.

/** By MACRO-32's sign for it, with its OPR_ code in the object language. */
export const OPERATORS = {
  '+': { code: 51, apply: (a: number, b: number) => (a + b) | 0 },
  '-': { code: 52, apply: (a: number, b: number) => (a - b) | 0 },
  '*': { code: 53, apply: (a: number, b: number) => Math.imul(a, b) },
  '/': { code: 54, apply: (a: number, b: number) => (a / b) | 0 },
  '&': { code: 55, apply: (a: number, b: number) => a & b },
  '!': { code: 56, apply: (a: number, b: number) => a | b },
  '\\': { code: 57, apply: (a: number, b: number) => a ^ b },
  '@': { code: 61, apply: arithmeticShift },
} as const;

export type Operator = keyof typeof OPERATORS;

export function isOperator(sign: string): sign is Operator {
  return Object.hasOwn(OPERATORS, sign);
}

function arithmeticShift(value: number, count: number): number {
  if (count < 0) return value >> Math.min(-count, 31);
  return count > 31 ? 0 : value << count;
}
