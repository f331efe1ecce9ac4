// Expressions, folded as far as is known. What is left is a tree that waits for a symbol defined
// further on, or for the linker. A symbol that already has a value gives it at once, since a later
// assignment must not change an earlier statement.
import type { PsectDefinition } from '../object/module';
import { OPERATORS, type Operator } from '../object/operators';
import { fail, type Ident } from './messages';

export interface Psect extends PsectDefinition {
  number: number;
  /** The location counter. */
  offset: number;
}

/** A number, or an offset in a relocatable psect. */
export interface Value {
  kind: 'value';
  value: number;
  psect?: Psect;
}

export interface UserSymbol {
  name: string;
  value?: Value;
  isLabel?: boolean;
  /** A label such as 10$. */
  isLocal?: boolean;
  /** Known to other modules, or declared to come from one. */
  isGlobal?: boolean;
  isWeak?: boolean;
  isReferenced?: boolean;
  /** Left out of the listing unless referenced. */
  isSuppressed?: boolean;
  entryMask?: number;
}

export type Expression =
  | Value
  | { kind: 'symbol' | 'entryMask'; symbol: UserSymbol }
  | { kind: 'binary'; operator: Operator; left: Expression; right: Expression };

/** Page aligned, and with bits in both halves: see `settle`. */
const TRIAL_BASE = 0x40000200;

export function constant(value: number): Value {
  return { kind: 'value', value: value | 0 };
}

/** The expression's number, if it is known and does not depend on where a psect lies. */
export function absoluteValue(expression: Expression): number | undefined {
  return expression.kind === 'value' && !expression.psect ? expression.value : undefined;
}

export function combine(operator: Operator, left: Expression, right: Expression): Expression {
  if (operator === '/' && absoluteValue(right) === 0) fail('DIVBYZERO');
  if (left.kind === 'value' && right.kind === 'value') {
    const value = OPERATORS[operator].apply(left.value, right.value);
    const [first, second] = [left.psect, right.psect];
    if (first === second && (!first || operator === '-')) return constant(value);
    if (operator === '+' && !first) return { kind: 'value', value, psect: second };
    if ((operator === '+' || operator === '-') && !second) {
      return { kind: 'value', value, psect: first };
    }
  }
  return { kind: 'binary', operator, left, right };
}

/** Folds the expression again, with the symbols defined since it was read. */
export function resolve(expression: Expression): Expression {
  switch (expression.kind) {
    case 'value':
      return expression;
    case 'symbol':
      return expression.symbol.value ?? expression;
    case 'entryMask': {
      const { entryMask } = expression.symbol;
      return entryMask === undefined ? expression : constant(entryMask);
    }
    case 'binary':
      return combine(expression.operator, resolve(expression.left), resolve(expression.right));
  }
}

/**
 * The value of an expression that cannot wait. One such as `<.+3>&^C3` is worked out with its psect
 * at two addresses: it is absolute if it stays put, and relocatable if it moves with the psect.
 */
export function settle(expression: Expression, ident: Ident): Value {
  if (expression.kind === 'value') return expression;
  const psects = new Set<Psect>();
  const valueAt = (base: number, part: Expression): number => {
    if (part.kind === 'binary') {
      return OPERATORS[part.operator].apply(valueAt(base, part.left), valueAt(base, part.right));
    }
    if (part.kind !== 'value') fail(ident, `${part.symbol.name} is not defined before this line`);
    if (part.psect) psects.add(part.psect);
    return part.psect ? part.value + base : part.value;
  };
  const value = valueAt(0, expression);
  const movement = (valueAt(TRIAL_BASE, expression) - value) | 0;
  if (psects.size > 1 || (movement !== 0 && movement !== TRIAL_BASE)) {
    fail(ident, 'only the linker can know the value');
  }
  return { kind: 'value', value, psect: movement === 0 ? undefined : [...psects][0] };
}
