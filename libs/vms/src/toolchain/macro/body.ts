// The body of a macro or repeat block: where it ends, and how arguments are put into it.
// A formal argument is replaced wherever it stands as a whole word, even in strings and comments.
// An apostrophe next to it joins it to its neighbour, and vanishes.
import type { NextLine } from './cursor';
import { findLexicalCall, type LexicalFunction } from './lexical-functions';
import { LIMIT } from './limits';
import type { SymbolValue } from './macro-arguments';
import { fail } from './messages';

/** Plain text, the number of a formal argument, or a lexical function with its arguments. */
type Part = string | number | { apply: LexicalFunction; args: Part[][] };

const LABELS_AND_DIRECTIVE = /^((?:\s*[\w$.']+\s*::?)*)\s*(\.[\w$.]+)(?:\s+([\w$.]+))?/;
const OPENERS = new Set(['.MACRO', '.IRP', '.IRPC', '.REPT', '.REPEAT']);
const CLOSERS = new Set(['.ENDM', '.ENDR']);

export interface DirectiveLine {
  labels: string;
  directive: string;
  /** The word after the directive. */
  operand?: string;
}

/** Finds a line's directive without assembling the line. */
export function directiveOf(line: string): DirectiveLine | undefined {
  const match = line.includes('.') ? LABELS_AND_DIRECTIVE.exec(line) : null;
  if (!match) return undefined;
  return {
    labels: match[1],
    directive: match[2].toUpperCase(),
    operand: match.at(3)?.toUpperCase(),
  };
}

/** 1 if the line opens a body, -1 if it closes one. */
export function nestingChange(line: string): number {
  const directive = directiveOf(line)?.directive ?? '';
  return Number(OPENERS.has(directive)) - Number(CLOSERS.has(directive));
}

export class Body {
  private constructor(
    private readonly lines: readonly Part[][],
    /** The name after .ENDM, if any. */
    readonly closingName?: string,
  ) {}

  /** Reads up to the matching .ENDM or .ENDR. `.END` with a macro's own `name` can only mean .ENDM. */
  static read(nextLine: NextLine, formals: readonly string[], name?: string): Body {
    const numbers = new Map(formals.map((name, number) => [name, number]));
    const lines: Part[][] = [];
    let depth = 0;
    for (let line = nextLine(); line !== undefined; line = nextLine()) {
      if (line.length > LIMIT.statementCharacters) fail('LINTOOLONG');
      const change = nestingChange(line);
      const closer = depth === 0 ? directiveOf(line) : undefined;
      const isMisspelt =
        name !== undefined && closer?.directive === '.END' && closer.operand === name;
      if (depth + change < 0 || isMisspelt) {
        if (closer?.labels) lines.push(withFormals(closer.labels, numbers));
        return new Body(lines, closer?.operand);
      }
      // The lexical functions of an inner body wait until that body is expanded.
      lines.push(depth === 0 ? withLexicalCalls(line, numbers) : withFormals(line, numbers));
      depth += change;
    }
    return fail('UNTERMMAC');
  }

  get isEmpty(): boolean {
    return this.lines.length === 0;
  }

  /** How many lines each expansion is sure to have: all, unless it can end early. */
  get leastLineCount(): number {
    const canExit = this.lines
      .flat()
      .some((part) => typeof part !== 'string' || /\.MEXIT/i.test(part));
    return canExit ? 0 : this.lines.length;
  }

  /** Each line is made only when it is wanted, since it may use a symbol set by the line before. */
  *expand(actuals: readonly string[], valueOf: SymbolValue): Generator<string, void> {
    const textOf = (parts: readonly Part[]): string => {
      let text = '';
      for (const part of parts) {
        if (typeof part === 'string') text += part;
        else if (typeof part === 'number') text += actuals[part];
        else text += part.apply(part.args.map(textOf), valueOf);
        if (text.length > LIMIT.statementCharacters) fail('LINTOOLONG');
      }
      return text;
    };
    for (const line of this.lines) yield textOf(line);
  }
}

function withLexicalCalls(line: string, formals: ReadonlyMap<string, number>): Part[] {
  const parts: Part[] = [];
  let rest = line;
  for (let call = findLexicalCall(rest); call; call = findLexicalCall(rest)) {
    parts.push(...withFormals(call.before, formals));
    parts.push({ apply: call.apply, args: call.args.map((text) => withFormals(text, formals)) });
    rest = call.after;
  }
  return [...parts, ...withFormals(rest, formals)];
}

function withFormals(text: string, formals: ReadonlyMap<string, number>): Part[] {
  const parts: Part[] = [];
  let done = 0;
  for (const { 0: word, index } of formals.size > 0 ? text.matchAll(/[\w$.]+/g) : []) {
    const number = formals.get(word.toUpperCase());
    if (number === undefined) continue;
    parts.push(text.slice(done, index).replace(/'$/, ''), number);
    done = index + word.length;
    if (text[done] === "'") done++;
  }
  parts.push(text.slice(done));
  return parts;
}
