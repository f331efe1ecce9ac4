// The directives that shape the listing or print a message.
import type { Directive, Directives } from '../assembly';
import type { Cursor } from '../cursor';
import type { ListingOption } from '../listing-recorder';
import { fail, type Ident } from '../messages';
import { parseAbsolute } from '../parse-expression';

const OPTIONS: readonly [ListingOption, string][] = [
  ['BINARY', 'MEB'],
  ['CALLS', 'MC'],
  ['CONDITIONALS', 'CND'],
  ['DEFINITIONS', 'MD'],
  ['EXPANSIONS', 'ME'],
];

/** The rest of the line as it stands, hyphens and semicolons included. */
export function readFreeText(cursor: Cursor): string {
  const text = cursor.rest.trim();
  cursor.position = cursor.text.length;
  return text;
}

function show(isOn: boolean): Directive {
  return ({ listing }, cursor) => {
    const words = cursor.words();
    if (words.length === 0) listing.level += isOn ? 1 : -1;
    for (const word of words) {
      const [option] = OPTIONS.find((names) => names.includes(word)) ?? fail('NOTLGLISOP', word);
      if (isOn) listing.options.add(option);
      else listing.options.delete(option);
    }
  };
}

function cross(isOn: boolean): Directive {
  return ({ crossReference }, cursor) => {
    const names = cursor.words();
    if (!crossReference) return;
    if (names.length === 0) crossReference.isRecording = isOn;
    for (const name of names) {
      if (isOn) crossReference.omitted.delete(name);
      else crossReference.omitted.add(name);
    }
  };
}

/** `.ERROR [expression] ;text`. By custom the text ends with a semicolon too. */
function message(ident: Ident): Directive {
  return (assembly, cursor) => {
    const value = cursor.atEnd ? 0 : parseAbsolute(assembly, cursor, 'SYMNOTABS');
    cursor.expectEnd('DIRSYNX');
    const text = readFreeText(cursor).replace(/^;|;$/g, '').trim();
    assembly.report(ident, value === 0 ? text : `${value} ${text}`.trim());
  };
}

export const LISTING_DIRECTIVES: Directives = {
  '.SHOW .LIST': show(true),
  '.NOSHOW .NLIST': show(false),
  '.PAGE': ({ listing }) => listing.amend({ startsPage: true, visibility: 'hidden' }),
  '.SUBTITLE .SBTTL': ({ listing }, cursor) => listing.amend({ subtitle: readFreeText(cursor) }),
  '.CROSS': cross(true),
  '.NOCROSS': cross(false),
  '.PRINT': message('GENINFO'),
  '.WARN': message('GENWRN'),
  '.ERROR': message('GENERR'),
};
