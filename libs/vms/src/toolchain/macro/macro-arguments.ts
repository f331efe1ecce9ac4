// The arguments of macro calls, repeat blocks and conditions. They are text: commas or blanks part
// them, <...> or ^/.../ quotes them, and \SYMBOL stands for the symbol's value in decimal.
import type { Cursor } from './cursor';
import { fail } from './messages';

export type SymbolValue = (name: string) => number;

/** A circumflex before one of these letters is an operator, not the start of a quotation. */
const QUOTATION = /^\^[^ABCDFMOX]/i;
const ENDS_PLAIN_TEXT = /^[ \t,;]?$/;

export function isQuoted(cursor: Cursor): boolean {
  return (
    cursor.peek() === '<' || QUOTATION.test(cursor.text.slice(cursor.position, cursor.position + 2))
  );
}

/** Reads one argument, which may be empty, and leaves the comma after it. */
export function readArgument(cursor: Cursor, valueOf: SymbolValue): string {
  if (isQuoted(cursor)) return cursor.accept('^') ? cursor.delimited() : readBracketed(cursor);
  const symbol = cursor.match(/\\[A-Z_$.][\w$.]*/iy);
  return symbol ? String(valueOf(symbol.slice(1))) : readPlain(cursor);
}

/** The arguments up to the end of the statement. A last comma adds none. */
export function readArgumentList(cursor: Cursor, valueOf: SymbolValue): string[] {
  const list: string[] = [];
  while (!cursor.atEnd) {
    list.push(readArgument(cursor, valueOf));
    cursor.accept(',');
  }
  return list;
}

function readBracketed(cursor: Cursor): string {
  const start = cursor.position;
  let depth = 0;
  do {
    if (cursor.joinContinuation()) continue;
    if (cursor.here === '') fail('UNTERMARG', 'no closing >');
    if (cursor.here === '<') depth++;
    if (cursor.here === '>') depth--;
    cursor.position++;
  } while (depth > 0);
  return cursor.text.slice(start + 1, cursor.position - 1);
}

/** Brackets that open inside the text, as in #^M<R2,R3>, are kept, and keep their contents whole. */
function readPlain(cursor: Cursor): string {
  let text = '';
  for (;;) {
    if (cursor.joinContinuation()) {
      if (/[-+*/!&@\\]$/.test(text)) cursor.peek();
    } else if (cursor.here === '<' && /^[^;]*>/.test(cursor.rest) && !text.endsWith('/')) {
      text += `<${readBracketed(cursor)}>`;
    } else if (ENDS_PLAIN_TEXT.test(cursor.here) || cursor.atNoBreakSpace) {
      return text;
    } else {
      text += cursor.text[cursor.position++];
    }
  }
}
