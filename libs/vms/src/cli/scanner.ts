// Takes a command line apart. Outside quotation marks letters become capitals and blanks separate.
import { upcase } from '../defs';
import { NO_BREAK_SPACE } from '../text';

const QUOTED = /"((?:[^"]|"")*)"?/g;
/** In NODE"user password"::"TASK=NAME" the quotation marks are part of the value. */
const NETWORK_SPEC = /^[\w$]+("[^"]*")?::("[^"]+"|[^"]*)$/;

/** Applies `change` to the parts of a line that are not in quotation marks. */
export function outsideQuotes(line: string, change: (text: string) => string): string {
  return line.replace(/"[^"]*"?|[^"]+/g, (part) => (part.startsWith('"') ? part : change(part)));
}

export function withPlainBlanks(line: string): string {
  if (!line.includes(NO_BREAK_SPACE)) return line;
  return outsideQuotes(line, (text) => text.replaceAll(NO_BREAK_SPACE, ' '));
}

/** Capitals and single blanks, except in quotation marks, which stay. */
export function normalize(line: string): string {
  return outsideQuotes(trimBlanks(line), (text) => upcase(text).replace(/[ \t]+/g, ' '));
}

export function unquote(text: string): string {
  return text.replace(QUOTED, (_, inner: string) => inner.replaceAll('""', '"'));
}

/** A lexical function that is substituted inside a string has strings of its own. */
export function withoutComment(line: string): string {
  return /^(?:[^"!]+|"(?:''[\w$]+ *\((?:"[^"]*"|[^"'])*\)|[^"])*"?)*/.exec(line)?.[0] ?? '';
}

/** Not `trim`, which would take the byte A0 from the end of a UTF-8 character. */
export function trimBlanks(text: string): string {
  const isBlank = (at: number): boolean => text[at] === ' ' || text[at] === '\t';
  let [start, end] = [0, text.length];
  while (start < end && isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

export class Scanner {
  private at = 0;

  constructor(private readonly line: string) {}

  /** The next character that is not a blank, or '' at the end. */
  peek(): string {
    while (this.line[this.at] === ' ' || this.line[this.at] === '\t') this.at++;
    return this.line.charAt(this.at);
  }

  /** What a sticky pattern matches after any blanks. */
  look(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.at;
    return pattern.exec(this.line)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const text = this.look(pattern);
    this.at += text?.length ?? 0;
    return text;
  }

  accept(character: string): boolean {
    const isThere = this.peek() === character;
    if (isThere) this.at++;
    return isThere;
  }

  /** A verb, keyword or symbol, in capitals; '' if there is none. */
  word(): string {
    return upcase(this.take(/[\w$]+/y) ?? '');
  }

  /** A value without its quotation marks; undefined if there is none. */
  value(pattern: RegExp): string | undefined {
    const text = this.take(pattern);
    return text && (NETWORK_SPEC.test(text) ? normalize(text) : unquote(normalize(text)));
  }

  /** What is left, which stays to be taken. */
  get remainder(): string {
    return this.line.slice(this.at);
  }

  rest(): string {
    const text = trimBlanks(this.remainder);
    this.at = this.line.length;
    return text;
  }
}

/** The keywords in `A` or `(A,B)`, as they follow the equals sign of a SET command. */
export const keywordsIn = (text: string): string[] => [
  ...(normalize(text).match(/[^(), ]+/g) ?? []),
];
