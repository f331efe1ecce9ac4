// A parameter file, format 1: a heading, then a line of text for each parameter.
//
//   VAX/VMS parameters, format 1
//   QUANTUM 5
//   STARTUP_P1 "MIN"
//   QUORUM 1 OVER 2
//
// A node's CURRENT file has only those that differ from its defaults. OVER records the host's setting
// that the value replaced, so that whichever of the two was changed last can win.
import {
  bytesOf,
  checkParameter,
  ParameterError,
  type ParameterName,
  type ParameterValues,
} from '../defs';
import type { BootRecord } from '../exec';
import { decodeText } from '../text';
import { ALL_NAMES, isFixed } from './catalog';

const FORMAT = 1;
const HEADING = 'VAX/VMS parameters, format ';
const ENTRY = /^(\w+)\s+(\d+|"[^"]*")(?:\s+OVER\s+(\d+|"[^"]*"))?$/;
const MAX_FILE_BYTES = 65_536;

type Value = number | string;
/** What a node has before any file is read. */
export type Baseline = Pick<BootRecord, 'defaults' | 'hostNames'>;

interface Entry {
  readonly name: ParameterName;
  readonly value: Value;
  readonly over?: Value;
}

export const currentFileDirectory = (node: string): string[] => [`SYS_${node}`, 'SYSEXE'];
export const CURRENT_FILE_NAME = 'VAXVMSSYS.PAR';

const written = (value: Value): string => (typeof value === 'string' ? `"${value}"` : `${value}`);
const valueIn = (text: string): Value => (text.startsWith('"') ? text.slice(1, -1) : Number(text));

function encode(entries: readonly Entry[]): Uint8Array {
  const lines = entries
    .filter(({ name }) => !isFixed(name))
    .map(
      ({ name, value, over }) =>
        `${name} ${written(value)}${over === undefined ? '' : ` OVER ${written(over)}`}`,
    );
  return bytesOf([HEADING + FORMAT, ...lines, ''].join('\n'));
}

function decodeEntry(line: string): Entry {
  const [, name, value, over] = ENTRY.exec(line.toUpperCase()) ?? [];
  if (name === undefined) throw new ParameterError(`"${line.slice(0, 40)}" is not NAME VALUE`);
  checkParameter(name, valueIn(value));
  return { name: name as ParameterName, value: valueIn(value), over: over && valueIn(over) };
}

function decode(bytes: Uint8Array): Entry[] {
  const [heading = '', ...lines] = decodeText(bytes.subarray(0, MAX_FILE_BYTES))
    .map((line) => line.replace(/!.*/, '').trim())
    .filter((line) => line !== '');
  const format = heading.startsWith(HEADING) ? Number(heading.slice(HEADING.length)) : 0;
  if (!(format >= 1) || bytes.length > MAX_FILE_BYTES)
    throw new ParameterError('it is not a parameter file');
  if (format > FORMAT)
    throw new ParameterError(
      `it has format ${format}, and this release reads only up to ${FORMAT}`,
    );
  return lines.map(decodeEntry).filter(({ name }) => !isFixed(name));
}

export function isParameterFile(bytes: Uint8Array): boolean {
  try {
    decode(bytes);
    return true;
  } catch (error) {
    if (error instanceof ParameterError) return false;
    throw error;
  }
}

const withEntries = (values: ParameterValues, entries: readonly Entry[]): ParameterValues => ({
  ...values,
  ...Object.fromEntries(entries.map(({ name, value }) => [name, value])),
});

/** For WRITE with a file's name: every parameter. */
export function encodeParameters(values: ParameterValues): Uint8Array {
  return encode(ALL_NAMES.map((name) => ({ name, value: values[name] })));
}

/** Throws a ParameterError that says what is wrong with the file. */
export function decodeParameters(bytes: Uint8Array, { defaults }: Baseline): ParameterValues {
  return withEntries(defaults, decode(bytes));
}

export function encodeCurrent(values: ParameterValues, baseline: Baseline): Uint8Array {
  const { defaults, hostNames } = baseline;
  return encode(
    ALL_NAMES.filter((name) => values[name] !== defaults[name]).map((name) => ({
      name,
      value: values[name],
      over: hostNames.includes(name) ? defaults[name] : undefined,
    })),
  );
}

/** A node that has no file has its defaults. */
export function decodeCurrent(bytes: Uint8Array | undefined, baseline: Baseline): ParameterValues {
  const { defaults, hostNames } = baseline;
  const stands = ({ name, over }: Entry): boolean =>
    !hostNames.includes(name) || defaults[name] === over;
  return withEntries(defaults, bytes ? decode(bytes).filter(stands) : []);
}
