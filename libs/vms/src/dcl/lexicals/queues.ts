// F$GETQUI: one call of $GETQUIW, for one item or one bit of an item.
import { matchKeyword } from '../../cli';
import { formatUic, JBC, QUI_BITS, QUI_FUNCTION, QUI_ITEM, textOf, VmsError } from '../../defs';
import { formatTime, type Routine } from '../../exec';
import { askQueueItems } from '../../queues';
import { longOf, quadOf } from '../../rtl';
import type { Context } from '../session';
import { truthText, type Value } from '../values';
import type { Arguments, Lexicals } from './lexical';

type ItemName = keyof typeof QUI_ITEM;

const { SEARCH_FLAGS, ...ITEM_BITS } = QUI_BITS;
const NUMBERS = /PRIORITY|VECTOR|LIMIT|NUMBER|COPIES|FLAGS|SIZE|STATUS/;
/** These give an empty string, by which a procedure knows that its search is over. */
const SEARCH_ENDS: readonly number[] = [
  ...[JBC.NOSUCHQUE, JBC.NOSUCHJOB, JBC.NOMOREQUE, JBC.NOMOREJOB, JBC.NOMOREFILE, JBC.NOPRIV],
];

function valueOf(name: ItemName, bytes: Uint8Array): Value {
  if (bytes.length === 0) return '';
  if (name.endsWith('_TIME')) return formatTime(quadOf(bytes)) ?? '';
  if (name === 'UIC') return formatUic(longOf(bytes));
  return NUMBERS.test(name) ? longOf(bytes) | 0 : textOf(bytes);
}

/** The item to ask for, and the bit of it that is wanted if the keyword names one. */
function itemNamed(word: string): [item: ItemName, bit?: number] {
  const choices = new Map<string, [ItemName, number?]>([
    ...Object.keys(QUI_ITEM).map((name): [string, [ItemName]] => [name, [name as ItemName]]),
    ...Object.entries(ITEM_BITS).flatMap(([item, bits]) =>
      Object.entries<number>(bits).map(([name, bit]): [string, [ItemName, number]] => [
        name.replace('JOB_TIMED', 'JOB_TIMED_RELEASE'),
        [item as ItemName, bit],
      ]),
    ),
  ]);
  return choices.get(matchKeyword(word, [...choices.keys()])) ?? ['QUEUE_NAME'];
}

function flagsIn(text: string): number {
  const names = Object.keys(SEARCH_FLAGS) as (keyof typeof SEARCH_FLAGS)[];
  const bits = (text.match(/[^\s,]+/g) ?? []).map((word) => matchKeyword(`SEARCH_${word}`, names));
  return bits.reduce((mask, name) => mask | (1 << SEARCH_FLAGS[name]), 0);
}

function* getQueueInformation(args: Arguments, { frame }: Context): Routine<Value> {
  const functions = Object.keys(QUI_FUNCTION) as (keyof typeof QUI_FUNCTION)[];
  const func = matchKeyword(args.word(0) || 'CANCEL_OPERATION', functions);
  const isByNumber = func === 'DISPLAY_ENTRY';
  const [item, bit] = args.word(1) === '' ? [] : itemNamed(args.word(1));
  const inquiry = {
    ...{ func, flags: flagsIn(args.word(3)) },
    ...{ name: isByNumber ? '' : args.word(2), number: isByNumber ? args.integer(2) : 0 },
  };
  try {
    const { values } = yield* askQueueItems(frame, inquiry, item ? [QUI_ITEM[item]] : []);
    if (!item) return '';
    if (bit === undefined) return valueOf(item, values[0]);
    return truthText(((longOf(values[0]) >>> bit) & 1) === 1);
  } catch (error) {
    if (error instanceof VmsError && SEARCH_ENDS.includes(error.status)) return '';
    throw error;
  }
}

export const QUEUE_LEXICALS: Lexicals = {
  F$GETQUI: {
    parameters: ['function', '[item]', '[queue or entry]', '[flags]'],
    help: 'An item about a queue, a job or one of its files, such as QUEUE_NAME, ENTRY_NUMBER or JOB_EXECUTING. Empty when a search is over.',
    evaluate: getQueueInformation,
  },
};
