// The format of the system's own data files: a line that names the format and its version, and then a
// line of JSON for each record. A field that has its blank value is left out, and a quadword is text.
import { SS } from '../defs';
import { decodeText } from '../text';
import { failure } from './failure';

type Value = string | number | bigint | Readonly<Partial<Record<string, number>>>;

const isLongword = (value: unknown): value is number =>
  typeof value === 'number' && value >>> 0 === value;

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Undefined if what was stored is not of the blank value's kind. */
function fieldFrom(stored: unknown, blank: Value): unknown {
  if (stored === undefined) return blank;
  if (typeof blank === 'bigint')
    return typeof stored === 'string' && /^\d{1,20}$/.test(stored) ? BigInt(stored) : undefined;
  if (typeof blank === 'object')
    return isTable(stored) && Object.values(stored).every(isLongword) ? stored : undefined;
  return (typeof blank === 'number' ? isLongword(stored) : typeof stored === 'string')
    ? stored
    : undefined;
}

export class RecordFormat<Entry extends Record<keyof Entry, Value>> {
  readonly heading: string;
  private readonly fields: [name: keyof Entry & string, blank: Value][];

  /** The blank values are part of the format, and never change. */
  constructor(
    private readonly name: string,
    private readonly version: number,
    blank: Entry,
  ) {
    this.heading = `${name} format ${version}\n`;
    this.fields = Object.entries<Value>(blank) as typeof this.fields;
  }

  /** One line, with its end. */
  encode(entry: Entry): string {
    const stored = this.fields
      .filter(([name, blank]) => entry[name] !== blank)
      .map(([name, blank]) => [
        name,
        typeof blank === 'bigint' ? `${entry[name] as bigint}` : entry[name],
      ]);
    return `${JSON.stringify(Object.fromEntries(stored))}\n`;
  }

  /** Throws SS$_FILESTRUCT, with the reason. */
  decode(bytes: Uint8Array): Entry[] {
    const [first = '', ...lines] = decodeText(bytes);
    const refusal = (reason: string): Error =>
      failure(`%SYSTEM-F-FILESTRUCT, ${reason}`, SS.FILESTRUCT);
    const version = new RegExp(`^${this.name} format (\\d{1,9})$`).exec(first)?.[1];
    if (version === undefined) throw refusal(`this is not a file in ${this.name} format`);
    if (Number(version) > this.version)
      throw refusal(`the file has format ${version}, and this release reads up to ${this.version}`);
    return lines.flatMap((line, index) => {
      if (line.trim() === '') return [];
      const entry = this.entryIn(line);
      if (!entry) throw refusal(`line ${index + 2} of the file is damaged`);
      return entry;
    });
  }

  private entryIn(line: string): Entry | undefined {
    let stored: unknown;
    try {
      stored = JSON.parse(line);
    } catch {
      return undefined;
    }
    if (!isTable(stored)) return undefined;
    const values = this.fields.map(([name, blank]) => [name, fieldFrom(stored[name], blank)]);
    if (values.some(([, value]) => value === undefined)) return undefined;
    return Object.fromEntries(values) as Entry;
  }
}
