// Symbol substitution, which changes a command's text before it is parsed.
import { checkLength, outsideQuotes, Scanner, syntaxError } from '../cli';
import { CLI, upcase } from '../defs';
import type { Routine } from '../exec';
import { takeOperand } from './expression';
import { MAX_SUBSTITUTIONS } from './limits';
import type { Context } from './session';

/** Gives the value of the symbol or function call that `text` starts with, and the text after it. */
function* takeValue(context: Context, text: string): Routine<[value: string, rest: string]> {
  const scanner = new Scanner(text);
  const value = /^F\$\w*[ \t]*\(/i.test(text)
    ? yield* takeOperand(context, scanner)
    : (context.session.findSymbol(scanner.word())?.value ?? '');
  return [`${value}`, scanner.remainder.replace(/^'/, '')];
}

/**
 * Replaces 'NAME' and, within quotation marks, ''NAME'. An undefined symbol gives nothing. Outside
 * quotation marks the value is scanned again.
 */
export function* substituteApostrophes(context: Context, line: string): Routine<string> {
  let [done, rest, isQuoted] = ['', line, false];
  for (
    let count = 0, at = rest.search(/['"]/);
    at >= 0 && rest.includes("'");
    at = rest.search(/['"]/)
  ) {
    const opener = (isQuoted ? /^''(?=[A-Za-z$_])/ : /^'(?=[A-Za-z$_])/).exec(rest.slice(at))?.[0];
    if (opener === undefined) {
      if (rest[at] === '"') isQuoted = !isQuoted;
      [done, rest] = [done + rest.slice(0, at + 1), rest.slice(at + 1)];
      continue;
    }
    if (++count > MAX_SUBSTITUTIONS) throw syntaxError(CLI.EXPSYN);
    const [value, after] = yield* takeValue(context, rest.slice(at + opener.length));
    done += rest.slice(0, at) + (isQuoted ? value : '');
    rest = (isQuoted ? '' : value) + after;
    checkLength(done + rest);
  }
  return done + rest;
}

/** Replaces &NAME where a word begins. This comes after apostrophes, so &P'N' works. */
export function substituteAmpersands({ session }: Context, line: string): string {
  if (!line.includes('&')) return line;
  const valueOf = (_: string, name: string): string =>
    `${session.findSymbol(upcase(name))?.value ?? ''}`;
  return checkLength(
    outsideQuotes(line, (text) => text.replace(/(?<![\w$])&([A-Za-z$_][\w$]*)/g, valueOf)),
  );
}

/** A symbol at the start of a command stands for its value. One that starts with $ is a foreign command. */
export function substituteVerb({ session }: Context, line: string): string {
  const scanner = new Scanner(line);
  const symbol = session.findSymbol(scanner.word());
  return symbol ? checkLength(`${symbol.value}${scanner.remainder}`) : line;
}
