// Compiles the body of one function. The statements are:
//
//   let x = e;   x = e;   window[e] = e;   f(e);   return e;   { ... }
//   if (e) s else s     if (e) break name;     while (e) s
//   name: { ... break name; ... }          name: loop { ... continue name; ... }
//   branch (e) [name, name, default, ...];     break to or continue the e'th name, if there is one
//
// A local lasts from its `let` to the end of the function, or to the next `let` of that name.

import { ACCESS, Op, pushUnsigned, Type } from './encoding';
import type { Signature } from './encoding';
import { ExpressionCompiler } from './expressions';
import type { Local } from './expressions';

const UNNAMED = '';

export class FunctionCompiler extends ExpressionCompiler {
  /** Every local there has been, by type and name, so that a repeated `let` takes no more room. */
  private readonly slots = new Map<string, Local>();
  /** The enclosing constructs, innermost last. */
  private readonly labels: string[] = [];
  private result: Type = Type.void;

  /** Returns the function as the module's code section holds it, less its length. */
  compile(parameterNames: readonly string[], { parameters, result }: Signature): number[] {
    parameterNames.forEach((name, i) => this.declare(name, parameters[i]));
    this.result = result;
    this.statement();
    if (result !== Type.void) this.code.push(Op.unreachable);
    this.code.push(Op.end);
    const locals = [...this.slots.values()].slice(parameters.length);
    const header: number[] = [];
    pushUnsigned(header, locals.length);
    for (const { type } of locals) header.push(1, type);
    return header.concat(this.code);
  }

  private declare(name: string, type: Type): Local {
    const key = `${type}${name}`;
    const local = this.slots.get(key) ?? { index: this.slots.size, type };
    this.slots.set(key, local);
    this.locals.set(name, local);
    return local;
  }

  private statement(): void {
    const { tokens } = this;
    if (tokens.accept('{')) this.compound();
    else if (tokens.accept('if')) this.conditional();
    else if (tokens.accept('while')) this.repetition();
    else {
      this.simpleStatement();
      tokens.expect(';');
    }
  }

  /** Named blocks can be nested a thousand deep, so they are counted and not recursed into. */
  private compound(): void {
    const { tokens, labels } = this;
    for (const depth = labels.length; ;) {
      if (tokens.accept('}')) {
        if (labels.length === depth) return;
        this.close();
      } else if (tokens.peek(1) === ':') {
        const name = tokens.take();
        tokens.take();
        this.open(tokens.accept('loop') ? Op.loop : Op.block, name);
        tokens.expect('{');
      } else {
        this.statement();
      }
    }
  }

  private simpleStatement(): void {
    const { tokens } = this;
    if (tokens.accept('let')) {
      const name = tokens.take();
      tokens.expect('=');
      this.emit(Op.setLocal, this.declare(name, this.expression()).index);
    } else if (tokens.accept('break') || tokens.accept('continue')) {
      this.emit(Op.branch, this.depthOf(tokens.take()));
    } else if (tokens.accept('return')) {
      if (this.result !== Type.void) this.expressionOf(this.result);
      this.code.push(Op.return);
    } else if (tokens.accept('branch')) this.branchByTable();
    else if (tokens.peek(1) !== '(') this.assignment(tokens.take());
    else this.expressionOf(Type.void);
  }

  private assignment(name: string): void {
    const window = this.scope.windows.get(name);
    if (window) this.subscript();
    this.tokens.expect('=');
    this.expressionOf(window ? ACCESS[window.size].type : this.local(name).type);
    if (window) this.access(window, 'store');
    else this.emit(Op.setLocal, this.local(name).index);
  }

  private conditional(): void {
    this.condition();
    if (this.tokens.accept('break')) {
      this.emit(Op.branchIf, this.depthOf(this.tokens.take()));
      return this.tokens.expect(';');
    }
    this.open(Op.if, UNNAMED);
    this.statement();
    if (this.tokens.accept('else')) {
      this.code.push(Op.else);
      this.statement();
    }
    this.close();
  }

  private repetition(): void {
    this.open(Op.loop, UNNAMED);
    this.condition();
    this.open(Op.if, UNNAMED);
    this.statement();
    this.emit(Op.branch, 1);
    this.close();
    this.close();
  }

  private branchByTable(): void {
    this.open(Op.block, 'default');
    this.condition();
    this.tokens.expect('[');
    const depths = this.tokens.list(']', () => this.depthOf(this.tokens.take()));
    this.emit(Op.branchTable, depths.length);
    for (const depth of [...depths, 0]) pushUnsigned(this.code, depth);
    this.close();
  }

  private condition(): void {
    this.tokens.expect('(');
    this.expressionOf(Type.int);
    this.tokens.expect(')');
  }

  private open(opcode: number, name: string): void {
    this.code.push(opcode, Type.void);
    this.labels.push(name);
  }

  private close(): void {
    this.code.push(Op.end);
    this.labels.pop();
  }

  private depthOf(name: string): number {
    const index = this.labels.lastIndexOf(name);
    return index < 0 ? this.tokens.fail(`not inside ${name}`) : this.labels.length - 1 - index;
  }
}
