// Compiles expressions, in one pass, for WebAssembly's stack machine. An int becomes a long where
// it meets one; every other conversion is spelled out. A condition is an int.

import {
  ACCESS,
  isComparison,
  Op,
  OPERATORS,
  pushSigned,
  pushSignedLong,
  pushUnsigned,
  Type,
} from './encoding';
import type { Callable } from './encoding';
import type { Tokens } from './tokens';

/** A part of memory, written `name[byteOffset]`. */
export interface Window {
  readonly base: number;
  readonly size: keyof typeof ACCESS;
}

export interface Scope {
  readonly windows: ReadonlyMap<string, Window>;
  readonly callable: (name: string) => Callable | undefined;
}

export interface Local {
  readonly index: number;
  readonly type: Type;
}

const LOGICAL_PRECEDENCE = new Map([
  ['||', 1],
  ['&&', 2],
]);

const isDigit = (token: string): boolean => token >= '0' && token < ':';

export class ExpressionCompiler {
  protected readonly code: number[] = [];
  protected readonly locals = new Map<string, Local>();

  constructor(
    protected readonly tokens: Tokens,
    protected readonly scope: Scope,
  ) {}

  protected expression(): Type {
    const first = this.binary(1);
    if (!this.tokens.accept('?')) return first;
    const typeAt = this.code.push(Op.if, Type.void) - 1;
    const type = this.expression();
    this.code[typeAt] = type;
    this.tokens.expect(':');
    this.code.push(Op.else);
    this.expressionOf(type);
    this.code.push(Op.end);
    return type;
  }

  protected expressionOf(wanted: Type): void {
    this.convert(this.expression(), wanted);
  }

  protected local(name: string): Local {
    return this.locals.get(name) ?? this.tokens.fail(`${name} is not declared`);
  }

  protected emit(opcode: number, operand: number): void {
    this.code.push(opcode);
    pushUnsigned(this.code, operand);
  }

  /** Compiles `[offset]`. */
  protected subscript(): void {
    this.tokens.expect('[');
    this.expressionOf(Type.int);
    this.tokens.expect(']');
  }

  protected access({ base, size }: Window, direction: 'load' | 'store'): void {
    this.code.push(ACCESS[size][direction]);
    // The first number promises no alignment.
    this.emit(0, base);
  }

  private convert(from: Type, to: Type): void {
    if (from === Type.int && to === Type.long) this.code.push(Op.widen);
    else if (from !== to) this.tokens.fail('mixed types');
  }

  private binary(lowestPrecedence: number): Type {
    let type = this.unary();
    for (;;) {
      const token = this.tokens.peek();
      const operator = OPERATORS.get(token);
      const precedence = operator?.[0] ?? LOGICAL_PRECEDENCE.get(token) ?? 0;
      if (precedence < lowestPrecedence) return type;
      this.tokens.take();
      if (!operator) {
        this.shortCircuit(token === '&&', precedence);
        continue;
      }
      const leftEnd = this.code.length;
      const right = this.binary(precedence + 1);
      if (type === Type.int && right === Type.long) {
        this.code.splice(leftEnd, 0, Op.widen);
        type = right;
      }
      this.convert(right, type);
      const opcode = operator[1][type === Type.int ? 0 : type === Type.long ? 1 : 2];
      this.code.push(opcode ?? this.tokens.fail(`no ${token} for doubles`));
      if (isComparison(precedence)) type = Type.int;
    }
  }

  private shortCircuit(isAnd: boolean, precedence: number): void {
    if (isAnd) this.code.push(Op.isZero);
    this.code.push(Op.if, Type.int, Op.intConstant, isAnd ? 0 : 1, Op.else);
    this.convert(this.binary(precedence + 1), Type.int);
    this.code.push(Op.end);
  }

  private unary(): Type {
    const { tokens, code } = this;
    const token = tokens.take();
    if (isDigit(token)) return this.number(token, 1);
    if (token === '-' && isDigit(tokens.peek())) return this.number(tokens.take(), -1);
    if (token === '(') {
      const type = this.expression();
      tokens.expect(')');
      return type;
    }
    if (token === '!') {
      this.convert(this.unary(), Type.int);
      code.push(Op.isZero);
      return Type.int;
    }
    return token === '-' || token === '~'
      ? this.withMinusOne(token === '-' ? '*' : '^')
      : this.name(token);
  }

  /** Negation is multiplying by -1, and the complement is exclusive-or with it. */
  private withMinusOne(operator: string): Type {
    const type = this.unary();
    const isLong = type === Type.long;
    const opcode = OPERATORS.get(operator)?.[1][Number(isLong)] ?? Op.unreachable;
    this.code.push(isLong ? Op.longConstant : Op.intConstant, 0x7f, opcode);
    return type;
  }

  private number(text: string, sign: number): Type {
    const { code } = this;
    if (text.includes('.')) {
      code.push(Op.doubleConstant, ...new Uint8Array(Float64Array.of(sign * Number(text)).buffer));
      return Type.double;
    }
    if (text.endsWith('n')) {
      code.push(Op.longConstant);
      pushSignedLong(code, BigInt(sign) * BigInt(text.slice(0, -1)));
      return Type.long;
    }
    code.push(Op.intConstant);
    pushSigned(code, (sign * Number(text)) | 0);
    return Type.int;
  }

  private name(name: string): Type {
    const { tokens } = this;
    if (tokens.accept('(')) return this.call(name);
    if (tokens.peek() === '[') {
      const window = this.scope.windows.get(name) ?? tokens.fail(`${name} is not a window`);
      this.subscript();
      this.access(window, 'load');
      return ACCESS[window.size].type;
    }
    const { index, type } = this.local(name);
    this.emit(Op.getLocal, index);
    return type;
  }

  private call(name: string): Type {
    const callee = this.scope.callable(name) ?? this.tokens.fail(`${name} is not a function`);
    const given = this.tokens.list(')', (i) => this.expressionOf(callee.parameters[i]));
    if (given.length !== callee.parameters.length) this.tokens.fail('wrong number of arguments');
    this.code.push(...callee.code);
    return callee.result;
  }
}
