// The routines that make strings. Positions count from 1, and the destination may also be a source.
// A STR$ routine signals what is fatal, where a LIB$ routine gives a status.
import { bytesOf, DESCRIPTOR_CLASS, DSC, SS, STR, textOf, upcase, VmsError } from '../../defs';
import type { Body, Frame, Routine } from '../../exec';
import { longArgument, type Routines, wordArgument } from './arguments';
import { stop } from './conditions';
import {
  descriptorArgument,
  freeDynamicString,
  extentOf,
  giveText,
  MAX_STRING_LENGTH,
  sizeDynamicString,
  storeText,
  textArgument,
} from './descriptors';

const BLANK = 32;
const { D, VS } = DESCRIPTOR_CLASS;

/** Text, and with it a status if an argument had to be corrected. */
type Made = string | readonly [text: string, status: number];

/** A STR$ routine whose first argument receives what `make` gives. */
function maker(make: (frame: Frame) => Made, lengthIndex?: number): Body<unknown> {
  return function* (frame): Routine<number | void> {
    try {
      const made = make(frame);
      const [text, status] = typeof made === 'string' ? [made, SS.NORMAL] : made;
      if (text.length > MAX_STRING_LENGTH) throw new VmsError(STR.STRTOOLON);
      return (yield* storeText(frame, 0, text, lengthIndex)) ? status : STR.TRU;
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      return yield* stop(frame, error.status);
    }
  };
}

/** From `first` to `last`, each brought within the text. */
function extract(text: string, first: number, last: number): Made {
  const part = text.slice(Math.max(first, 1) - 1, Math.max(last, 0));
  if (first < 1 || first > text.length + 1 || last < 0 || last > text.length)
    return [part, STR.ILLSTRPOS];
  return last < first - 1 ? [part, STR.ILLSTRSPE] : part;
}

/** The destination's own text, which only a string that can grow may have added to. */
function growingText(frame: Frame): string {
  const kind = descriptorArgument(frame, 0).class;
  if (kind !== D && kind !== VS) throw new VmsError(STR.ILLSTRCLA);
  return textArgument(frame, 0);
}

function concatenate(frame: Frame): string {
  if (frame.argumentCount < 2) throw new VmsError(STR.WRONUMARG);
  let text = '';
  for (let index = 1; index < frame.argumentCount && text.length <= MAX_STRING_LENGTH; index++)
    text += textArgument(frame, index);
  return text;
}

function duplicate(frame: Frame): Made {
  const count = Math.min(longArgument(frame, 1, 1), MAX_STRING_LENGTH + 1);
  const code = frame.argument(2) === 0 ? BLANK : frame.memory.readByte(frame.argument(2));
  return count < 0 ? ['', STR.NEGSTRLEN] : String.fromCharCode(code).repeat(count);
}

function element(frame: Frame): Made {
  const [delimiter, text] = [textArgument(frame, 2), textArgument(frame, 3)];
  if (delimiter.length !== 1) return ['', STR.INVDELIM];
  return text.split(delimiter)[longArgument(frame, 1)] ?? [delimiter, STR.NOELEM];
}

function replace(frame: Frame): Made {
  const [text, first, last] = [
    textArgument(frame, 1),
    longArgument(frame, 2),
    longArgument(frame, 3),
  ];
  const replaced =
    text.slice(0, Math.max(first, 1) - 1) + textArgument(frame, 4) + text.slice(Math.max(last, 0));
  const old = extract(text, first, last);
  return typeof old === 'string' ? replaced : [replaced, old[1]];
}

function translate(frame: Frame): string {
  const [text, translations, matches] = [1, 2, 3].map((index) => textArgument(frame, index));
  const table = new Map(
    [...matches].map((match, index) => [match, translations[index] ?? ' '] as const).reverse(),
  );
  return [...text].map((character) => table.get(character) ?? character).join('');
}

function trim(frame: Frame): string {
  const text = textArgument(frame, 1);
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--;
  return text.slice(0, end);
}

/** A length by reference, and then the text's address. */
const countedText = (frame: Frame, index: number): string =>
  textOf(frame.memory.readBytes(frame.argument(index + 1), wordArgument(frame, index)));

/** The arguments are the text, a table of 256 characters, a filler and the result. */
function moveTranslated(frame: Frame): Routine<number> {
  const table = textArgument(frame, 1);
  const result = descriptorArgument(frame, 3);
  const text = [...textArgument(frame, 0)].map((from) => table.charAt(from.charCodeAt(0))).join('');
  const length = result.class === D || result.class === VS ? 0 : extentOf(result).length;
  return giveText(frame, 3, text.padEnd(length, textArgument(frame, 2).charAt(0)));
}

function* getDynamic(frame: Frame): Routine<number> {
  yield* sizeDynamicString(frame, descriptorArgument(frame, 1), wordArgument(frame, 0));
  return SS.NORMAL;
}

function freeDynamic(frame: Frame, index: number, count: number): number {
  for (let done = 0; done < count; done++)
    freeDynamicString(frame, DSC.at(frame.memory, frame.argument(index) + done * DSC.lengthBytes));
  return SS.NORMAL;
}

export const STRING_ROUTINES: Routines = {
  STR$COPY_DX: maker((frame) => textArgument(frame, 1)),
  STR$COPY_R: maker((frame) => countedText(frame, 1)),
  STR$CONCAT: maker(concatenate),
  STR$APPEND: maker((frame) => growingText(frame) + textArgument(frame, 1)),
  STR$PREFIX: maker((frame) => textArgument(frame, 1) + growingText(frame)),
  STR$UPCASE: maker((frame) => upcase(textArgument(frame, 1))),
  STR$TRIM: maker(trim, 2),
  STR$LEFT: maker((frame) => extract(textArgument(frame, 1), 1, longArgument(frame, 2))),
  STR$RIGHT: maker((frame) => {
    const text = textArgument(frame, 1);
    return extract(text, longArgument(frame, 2), text.length);
  }),
  STR$POS_EXTR: maker((frame) =>
    extract(textArgument(frame, 1), longArgument(frame, 2), longArgument(frame, 3)),
  ),
  STR$LEN_EXTR: maker((frame) => {
    const [first, length] = [longArgument(frame, 2), longArgument(frame, 3)];
    return length < 0
      ? ['', STR.NEGSTRLEN]
      : extract(textArgument(frame, 1), first, Math.max(first, 1) + length - 1);
  }),
  STR$DUPL_CHAR: maker(duplicate),
  STR$ELEMENT: maker(element),
  STR$REPLACE: maker(replace),
  STR$TRANSLATE: maker(translate),
  STR$GET1_DX: getDynamic,
  STR$FREE1_DX: (frame) => freeDynamic(frame, 0, 1),
  LIB$SGET1_DD: getDynamic,
  LIB$SFREE1_DD: (frame) => freeDynamic(frame, 0, 1),
  LIB$SFREEN_DD: (frame) => freeDynamic(frame, 1, wordArgument(frame, 0)),
  LIB$SCOPY_DXDX: (frame) => giveText(frame, 1, textArgument(frame, 0)),
  LIB$SCOPY_R_DX: (frame) => giveText(frame, 2, countedText(frame, 0)),
  LIB$CHAR: (frame) =>
    giveText(frame, 0, String.fromCharCode(frame.memory.readByte(frame.argument(1)))),
  LIB$MOVTC: moveTranslated,
  LIB$MOVC5(frame) {
    const length = wordArgument(frame, 3);
    const filler = String.fromCharCode(frame.memory.readByte(frame.argument(2)));
    const text = countedText(frame, 0).slice(0, length).padEnd(length, filler);
    frame.memory.writeBytes(frame.argument(4), bytesOf(text));
  },
  LIB$MOVC3(frame) {
    frame.memory.writeBytes(
      frame.argument(2),
      frame.memory.readBytes(frame.argument(1), wordArgument(frame, 0)).slice(),
    );
  },
};
