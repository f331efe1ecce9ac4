// The copy of the parameters that SYSGEN and SYSBOOT edit, with the commands that the two share.
// Nothing here reads or writes anything: each command gives the lines to show.
import { completions, type ParsedCommand, parseInteger, type Syntax } from '../cli';
import {
  checkParameter,
  inRows,
  isTextParameter,
  NUMERIC_PARAMETERS,
  ParameterError,
  type ParameterName,
  type ParameterValues,
  SS,
} from '../defs';
import { failure } from '../rtl';
import { GROUPS, isDynamic, isFixed, SHOWN_NAMES, unitOf } from './catalog';

const NAME_COLUMNS = 16;
const VALUE_COLUMNS = 11;
const NAMES_PER_LINE = 4;
const HEADING = [
  ['Parameter Name', 'Current', 'Default', 'Minimum', 'Maximum', 'Unit', 'Dynamic'],
  ['--------------', '-------', '-------', '-------', '-------', '----', '-------'],
];

export interface Edit extends Syntax {
  edit(area: WorkArea, command: ParsedCommand): string[];
}

function row([name, ...cells]: readonly string[]): string {
  const values = cells.slice(0, 4).map((cell) => cell.padStart(VALUE_COLUMNS));
  return `${name.padEnd(NAME_COLUMNS)}${values.join('')} ${cells[4].padEnd(11)}${cells[5]}`.trimEnd();
}

export class WorkArea {
  private latest: ParameterName | undefined;

  /** `program` is the facility of its messages, and `source` says where the values came from. */
  constructor(
    private readonly program: string,
    private readonly defaults: ParameterValues,
    public values: ParameterValues,
    private source: string,
  ) {}

  use(source: string, values: ParameterValues): void {
    this.source = source;
    this.values = values;
  }

  /** A number that is out of range becomes the nearest that is not. */
  set(word: string, text: string): string[] {
    const name = this.named(word);
    if (isFixed(name)) throw this.error(`FIXED, ${name} is set by whoever powers the node on`);
    if (text === 'DEFAULT') return this.store(name, this.defaults[name]);
    if (isTextParameter(name)) return this.store(name, text.trim());
    const wanted = /^-?\d+$/.test(text) ? Number(text) : parseInteger(text);
    if (wanted === undefined) throw this.error(`SYNTAX, ${name} takes a number, not "${text}"`);
    const [, , least, most] = NUMERIC_PARAMETERS[name];
    const unsigned = text.startsWith('%') ? wanted >>> 0 : wanted;
    const value = Math.min(Math.max(unsigned, least), most);
    this.store(name, value);
    if (value === unsigned) return [];
    const [code, limit] = value === least ? ['SETMIN', 'minimum'] : ['SETMAX', 'maximum'];
    return [`%${this.program}-W-${code}, Value set to ${limit} for parameter ${name}`];
  }

  store(name: ParameterName, value: number | string): string[] {
    try {
      checkParameter(name, value);
    } catch (error) {
      throw error instanceof ParameterError ? this.error(`BADVALUE, ${error.message}`) : error;
    }
    this.values = { ...this.values, [name]: value };
    return [];
  }

  show(command: ParsedCommand): string[] {
    const groups = Object.keys(GROUPS).filter((group) => command.has(group));
    const word = command.parameter(0);
    const names =
      word === ''
        ? SHOWN_NAMES.filter((name) => groups.some((group) => GROUPS[group](name)))
        : [this.named(word)];
    const lines = [
      ...(word === '' && groups.length > 0 ? [`Parameters in use: ${this.source}`] : []),
      ...(word !== '' || groups.length > 0 ? HEADING.map(row) : []),
      ...names.map((name) => this.describe(name, command.has('HEX'))),
      ...(command.has('NAMES') ? nameList() : []),
      ...(command.has('STARTUP') ? [`  Startup command file = ${this.values.STARTUP}`] : []),
    ];
    if (lines.length === 0) throw this.error('SYNTAX, name a parameter, or a group such as /ALL');
    return lines;
  }

  error(text: string): Error {
    return failure(`%${this.program}-E-${text}`, SS.BADPARAM);
  }

  private describe(name: ParameterName, isHex: boolean): string {
    const shown = (value: number | string): string =>
      typeof value === 'string' ? `"${value}"` : value.toString(isHex ? 16 : 10).toUpperCase();
    const range = isTextParameter(name) ? [] : NUMERIC_PARAMETERS[name].slice(2).map(shown);
    const [least = '', most = ''] = range;
    const [value, initial] = [this.values[name], this.defaults[name]].map(shown);
    return row([name, value, initial, least, most, unitOf(name), isDynamic(name) ? 'D' : '']);
  }

  /** A full stop is the parameter that was last set or shown. */
  private named(word: string): ParameterName {
    const found = word === '.' && this.latest ? [this.latest] : completions(word, SHOWN_NAMES);
    if (found.length === 0) throw this.error(`NOPARAM, no such parameter ${word}`);
    if (found.length > 1) throw this.error(`AMBIGUOUS, ${word} could be ${found.join(', ')}`);
    return (this.latest = found[0]);
  }
}

function nameList(): string[] {
  const names = SHOWN_NAMES.toSorted().map((name) => name.padEnd(19));
  return inRows(names, NAMES_PER_LINE).map((row) => row.trimEnd());
}

export const EDITS: readonly Edit[] = [
  {
    name: 'SET',
    help: 'Changes a parameter in the work area, to a number, a string or DEFAULT.',
    parameters: [{ name: 'Parameter' }, { name: 'Value' }],
    edit: (area, command) => area.set(command.parameter(0), command.parameter(1)),
  },
  {
    name: 'SET/STARTUP',
    help: 'Names the command procedure that the STARTUP process obeys.',
    parameters: [{ name: 'File' }],
    edit: (area, command) => area.store('STARTUP', command.parameter(0)),
  },
  {
    name: 'SHOW',
    shortForms: ['SH'],
    help: 'Shows a parameter of the work area, or a group of them.',
    parameters: [{ name: 'Parameter', isOptional: true }],
    qualifiers: {
      ...Object.fromEntries(Object.keys(GROUPS).map((group) => [group, { help: 'This group.' }])),
      ALL: { help: 'Every parameter but the special ones.' },
      DYNAMIC: { help: 'Those that WRITE ACTIVE can change.' },
      HEX: { help: 'In hexadecimal.' },
      NAMES: { help: "Every parameter's name." },
      STARTUP: { help: "The startup procedure's name." },
    },
    edit: (area, command) => area.show(command),
  },
];
