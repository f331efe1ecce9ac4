// The routines that look at strings and give a number: a position from 1, or 0 for nowhere.
import { LIB, SS, textOf, upcase } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { longArgument, type Routines, setLong, setOptionalLong } from './arguments';
import { descriptorArgument, extentOf, giveText, textArgument } from './descriptors';

const MAX_KEYWORDS = 4096;

const twoTexts = (frame: Frame): [string, string] => [
  textArgument(frame, 0),
  textArgument(frame, 1),
];

/** The shorter counts as padded with blanks. */
function compare(first: string, second: string): number {
  const [one, other] = [first.padEnd(second.length), second.padEnd(first.length)];
  return Number(one > other) - Number(one < other);
}

function firstWhere(text: string, isWanted: (character: string) => boolean): number {
  return [...text].findIndex(isWanted) + 1;
}

function firstInSet(frame: Frame, isWantedIn: boolean): number {
  const set = new Set(textArgument(frame, 1));
  return firstWhere(textArgument(frame, 0), (character) => set.has(character) === isWantedIn);
}

/** The arguments are the text, a table with a byte for each character, and a mask. */
function firstByTable(frame: Frame, isWantedSet: boolean): number {
  const { memory } = frame;
  const mask = memory.readByte(frame.argument(2));
  return firstWhere(
    textArgument(frame, 0),
    (character) =>
      ((memory.readByte(frame.argument(1) + character.charCodeAt(0)) & mask) !== 0) === isWantedSet,
  );
}

function analyze(frame: Frame): number {
  const { length, address } = extentOf(descriptorArgument(frame, 0));
  frame.memory.writeWord(frame.argument(1), length);
  frame.memory.writeLong(frame.argument(2), address);
  return SS.NORMAL;
}

/** The arguments are the text, where to put the position and which was found, and the candidates. */
function findFirstSubstring(frame: Frame): number {
  const text = textArgument(frame, 0);
  let [position, which] = [0, 0];
  for (let index = 3; index < frame.argumentCount; index++) {
    const found = text.indexOf(textArgument(frame, index)) + 1;
    if (found > 0 && (position === 0 || found < position)) [position, which] = [found, index - 2];
  }
  setLong(frame, 1, position);
  setLong(frame, 2, which);
  return Number(position > 0);
}

/** The table is a count of longwords, then for each keyword a counted string's address and a value. */
function* lookUpKey(frame: Frame): Routine<number> {
  const { memory } = frame;
  const [word, table] = [textArgument(frame, 0), frame.argument(1)];
  const length = memory.readLong(table) >>> 1;
  if (length > MAX_KEYWORDS) return LIB.INVARG;
  const matches = Array.from({ length }, (_, index) => {
    const [name, value] = [4, 8].map((offset) => memory.readLong(table + 8 * index + offset));
    return { keyword: textOf(memory.readBytes(name + 1, memory.readByte(name))), value };
  }).filter(({ keyword }) => keyword.startsWith(word));
  if (matches.length === 0) return LIB.UNRKEY;
  const exact = matches.find(({ keyword }) => keyword === word);
  if (!exact && matches.length > 1) return LIB.AMBKEY;
  const { keyword, value } = exact ?? matches[0];
  setOptionalLong(frame, 2, value);
  return frame.argument(3) === 0 ? SS.NORMAL : yield* giveText(frame, 3, keyword, 4);
}

export const SEARCH_ROUTINES: Routines = {
  LIB$LOOKUP_KEY: lookUpKey,
  STR$FIND_FIRST_SUBSTRING: findFirstSubstring,
  LIB$LEN: (frame) => extentOf(descriptorArgument(frame, 0)).length,
  LIB$ICHAR: (frame) => textArgument(frame, 0).charCodeAt(0) || 0,
  LIB$INDEX: (frame) => textArgument(frame, 0).indexOf(textArgument(frame, 1)) + 1,
  LIB$MATCHC: (frame) => textArgument(frame, 1).indexOf(textArgument(frame, 0)) + 1,
  LIB$LOCC(frame) {
    const [[wanted], text] = twoTexts(frame);
    return firstWhere(text, (character) => character === wanted);
  },
  LIB$SKPC(frame) {
    const [[skipped], text] = twoTexts(frame);
    return firstWhere(text, (character) => character !== skipped);
  },
  LIB$SCANC: (frame) => firstByTable(frame, true),
  LIB$SPANC: (frame) => firstByTable(frame, false),
  LIB$ANALYZE_SDESC: analyze,
  STR$ANALYZE_SDESC: analyze,
  STR$POSITION(frame) {
    const [text, wanted] = twoTexts(frame);
    return text.indexOf(wanted, longArgument(frame, 2, 1) - 1) + 1;
  },
  STR$FIND_FIRST_IN_SET: (frame) => firstInSet(frame, true),
  STR$FIND_FIRST_NOT_IN_SET: (frame) => firstInSet(frame, false),
  STR$COMPARE: (frame) => compare(...twoTexts(frame)),
  STR$COMPARE_EQL: (frame) => Number(textArgument(frame, 0) !== textArgument(frame, 1)),
  STR$CASE_BLIND_COMPARE: (frame) =>
    compare(upcase(textArgument(frame, 0)), upcase(textArgument(frame, 1))),
};
