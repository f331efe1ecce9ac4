// Formatted ASCII output: a control string's `!` directives are replaced by its parameters.
import { formatUic, printable, SS, VmsError } from '../../defs';
import { formatTime, timeOfDayIn } from '../timer/time';

/** No descriptor can hold more. */
const MAX_OUTPUT_LENGTH = 0xffff;
/** Directives and the characters they handle. Repeats could otherwise keep the node busy for minutes. */
const MAX_WORK = 16 * MAX_OUTPUT_LENGTH;
const DIRECTIVE_WORK = 8;

/** Where parameters come from. Each call takes what it needs, starting at `index`. */
export interface FaoSource {
  number(index: number): number;
  /** `form` is the directive's second letter, as in !AS. Gives the text and the parameters used. */
  text(index: number, form: string): readonly [text: string, used: number];
  time(index: number): bigint;
}

const DIRECTIVE =
  /!(?:(?<repeat>\d+|#)\((?<innerWidth>\d+|#)?(?<inner>[^)]{1,2})\)|(?<width>\d+|#)?(?<name>\*[^]|[A%OXZUS][A-Z]|[^]|$))/y;
const CONSTANTS: Readonly<Record<string, string>> = { '/': '\r\n', _: '\t', '^': '\f', '!': '!' };
const BITS: Readonly<Record<string, number>> = { B: 8, W: 16, L: 32 };

class Formatter {
  private output = '';
  private index = 0;
  private lastNumber = 0;
  private work = 0;
  private choice: { start: number; isWanted: boolean; wasMade: boolean } | undefined;
  private field: { start: number; width: number } | undefined;

  constructor(private readonly source: FaoSource) {}

  format(control: string): string {
    for (let at = 0; at < control.length && this.output.length <= MAX_OUTPUT_LENGTH;) {
      DIRECTIVE.lastIndex = at;
      const match = DIRECTIVE.exec(control);
      if (match?.groups) this.obey(match.groups);
      else this.output += control[at];
      at += match?.[0].length ?? 1;
    }
    return this.output;
  }

  private obey({
    repeat,
    innerWidth,
    inner,
    width,
    name,
  }: Record<string, string | undefined>): void {
    const times = this.count(repeat) ?? 1;
    const fieldWidth = this.count(innerWidth ?? width);
    for (let done = 0; done < times && this.output.length <= MAX_OUTPUT_LENGTH; done++) {
      this.spend(DIRECTIVE_WORK + (fieldWidth ?? 0));
      const text = this.expand(inner ?? name ?? '', fieldWidth);
      this.output += text;
    }
  }

  private spend(work: number): void {
    this.work += work;
    if (this.work > MAX_WORK) throw new VmsError(SS.BADPARAM);
  }

  private count(text: string | undefined): number | undefined {
    if (text === undefined) return undefined;
    const value = text === '#' ? this.source.number(this.index++) : Number(text);
    if (value > MAX_OUTPUT_LENGTH) throw new VmsError(SS.BADPARAM);
    return value;
  }

  private expand(name: string, width: number | undefined): string {
    if (Object.hasOwn(CONSTANTS, name)) return CONSTANTS[name];
    if (/^[OXZUS][BWL]$/.test(name)) return this.number(name[0], BITS[name[1]], width);
    if (/^A[SCDFZ]$/.test(name)) return fit(this.text(name[1]), width);
    if (name.startsWith('*')) return name.slice(1).repeat(width ?? 1);
    if (['%C', '%E', '%F'].includes(name)) return this.choose(name, width);
    if (name.startsWith('%')) return fit(this.special(name), width);

    if (name === '-') this.index = Math.max(this.index - 1, 0);
    else if (name === '+') this.index++;
    else if (name === '<') this.field = { start: this.output.length, width: width ?? 0 };
    else if (name === '>' && this.field) {
      const { start, width: fieldWidth } = this.field;
      this.output = this.output.slice(0, start) + fit(this.output.slice(start), fieldWidth);
    } else throw new VmsError(SS.BADPARAM);
    return '';
  }

  private text(form: string): string {
    const [text, used] = this.source.text(this.index, form);
    this.index += used;
    this.spend(text.length);
    return form === 'F' ? printable(text) : text;
  }

  private number(form: string, bits: number, width: number | undefined): string {
    const shifted = this.source.number(this.index++) << (32 - bits);
    const value = form === 'S' ? shifted >> (32 - bits) : shifted >>> (32 - bits);
    this.lastNumber = value;
    if (form === 'O' || form === 'X') {
      const [radix, digitBits] = form === 'O' ? [8, 3] : [16, 4];
      const digits = value
        .toString(radix)
        .toUpperCase()
        .padStart(Math.ceil(bits / digitBits), '0');
      return digits
        .slice(Math.max(digits.length - (width ?? digits.length), 0))
        .padStart(width ?? 0);
    }
    const digits = String(value).padStart(width ?? 0, form === 'Z' ? '0' : ' ');
    return width !== undefined && digits.length > width ? '*'.repeat(width) : digits;
  }

  /** `!1%Cis!%Eare!%F` keeps the first case that matches the last number, or else what follows !%E. */
  private choose(name: string, number: number | undefined): string {
    if (this.choice && !this.choice.isWanted) this.output = this.output.slice(0, this.choice.start);
    const wasMade = this.choice?.wasMade ?? false;
    const isWanted = !wasMade && (name === '%E' || number === this.lastNumber);
    const start = this.output.length;
    this.choice = name === '%F' ? undefined : { start, isWanted, wasMade: wasMade || isWanted };
    return '';
  }

  private special(name: string): string {
    if (name === '%S') {
      if (this.lastNumber === 1) return '';
      return /[A-Z]$/.test(this.output.slice(-1)) ? 'S' : 's';
    }
    if (name === '%U' || name === '%I') {
      const uic = this.source.number(this.index++);
      return formatUic(uic);
    }
    if (name !== '%D' && name !== '%T') throw new VmsError(SS.BADPARAM);
    const time = formatTime(this.source.time(this.index++));
    if (time === undefined) throw new VmsError(SS.IVTIME);
    return name === '%D' ? time : timeOfDayIn(time);
  }
}

function fit(text: string, width: number | undefined): string {
  return width === undefined ? text : text.slice(0, width).padEnd(width);
}

/** Throws SS$_BADPARAM at a directive that it does not know. */
export function formatFrom(control: string, source: FaoSource): string {
  return new Formatter(source).format(control);
}

export type FaoValue = number | string | bigint;

/** $FAO for TypeScript: any string directive takes one string, and !%D and !%T take a time. */
export function fao(control: string, ...values: readonly FaoValue[]): string {
  return formatFrom(control, {
    number: (index) => Number(values[index] ?? 0) >>> 0,
    text: (index) => [String(values[index] ?? ''), 1],
    time: (index) => BigInt(values[index] ?? 0),
  });
}
