// The MACRO-32 programs of the lock suites, each made with values for the symbols that it leaves open.
import common from './common.mar';
import convert from './convert.mar';
import hoard from './hoard.mar';
import pairs from './pairs.mar';
import sweep from './sweep.mar';

/** How long each side is measured before the other has its turn. */
export const ROUND_MS = 2000;
/** How long it runs unmeasured before and after. */
export const MARGIN_MS = 500;

export interface Program {
  readonly name: string;
  readonly source: string;
}

function program(name: string, text: string, symbols: Record<string, number>): Program {
  const assignments = Object.entries(symbols).map(([symbol, value]) => `${symbol} = ${value}`);
  return { name, source: [...assignments, common, text].join('\n') };
}

export const PAIRS = program('PAIRS', pairs, { ROUND_MS, MARGIN_MS });

export const converter = (trips: number): Program => program('CONVERT', convert, { TRIPS: trips });

export const hoarder = (
  name: string,
  symbols: Record<'LOCKS' | 'MODE' | 'STAYS', number>,
): Program => program(name, hoard, symbols);

export const sweeper = (
  name: string,
  symbols: Record<'HELD' | 'NAMES' | 'PAIRS', number>,
): Program => program(name, sweep, symbols);

export const buildCommands = ({ name }: Program): string[] => [
  `MACRO ${name}+SYS$LIBRARY:LIB/LIBRARY`,
  `LINK ${name},SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH`,
];
