// EVALUATE, DEFINE, READ and SHOW SYMBOL.
import { symbolsIn } from '../../crash';
import { hex, matchesWildcard, printable, SS, upcase } from '../../defs';
import { parseSpec } from '../../files';
import { failure } from '../../rtl';
import { CorruptFileError } from '../../toolchain';
import { readInput } from '../file-access';
import { type SdaCommand, sdaError } from './command';
import { DECODER_QUALIFIERS, DECODERS } from './decoders';
import { evaluate, registerNamed } from './expression';
import { title } from './layout';
import type { Session } from './session';

const NAME_COLUMNS = 31;

export const evaluateCommand: SdaCommand = {
  name: 'EVALUATE',
  help: 'Shows the value of an expression, in hexadecimal and decimal.\nHELP EXPRESSIONS lists the operators.',
  parameters: [{ name: 'Expression', form: 'rest' }],
  qualifiers: {
    ...DECODER_QUALIFIERS,
    SYMBOLS: { help: 'Lists every symbol that has the value.' },
  },
  show(session, command) {
    const { symbols } = session;
    const value = evaluate(session, command.parameter(0));
    const decoder = Object.keys(DECODERS).find((name) => command.has(name));
    if (decoder) return DECODERS[decoder](value);
    const [first = '', ...others] = command.has('SYMBOLS')
      ? symbols.startingWith('').flatMap(([name, each]) => (each === value ? [name] : []))
      : [symbols.nameOf(value)].filter((name) => !name?.includes('+'));
    const numbers = `Hex = ${hex(value)}   Decimal = ${value | 0}`.padEnd(42);
    return [numbers + first, ...others.map((name) => ' '.repeat(numbers.length) + name)];
  },
};

export const define: SdaCommand = {
  name: 'DEFINE',
  help: 'Gives a symbol a value, as in DEFINE BEGIN = G580. Displays then name addresses after it.',
  parameters: [{ name: 'Definition', form: 'rest' }],
  show(session, command) {
    const [, name, text] =
      /^([A-Z_$][\w$]{0,30})\s*[=\s]\s*(.+)$/i.exec(command.parameter(0)) ?? [];
    if (!name)
      throw sdaError(
        'SYNTAX, the form is DEFINE symbol = expression, with a symbol of up to 31 characters',
      );
    if (registerNamed(name)) throw sdaError(`BADSYM, ${upcase(name)} is a register`);
    session.symbols.define(upcase(name), evaluate(session, text));
    return [];
  },
};

export const read: SdaCommand = {
  name: 'READ',
  help: "Adds the global symbols of a symbol table (.STB) or an object file.\nSDA starts with SYS.STB. SYS$SYSTEM:SYSDEF.STB has the offsets of the executive's blocks, those of the I/O database among them. OSI$LABS:GLOBALS.STB has every $xxxDEF symbol.",
  parameters: [{ name: 'File' }],
  qualifiers: { RELOCATE: { help: "Adds this to each symbol's value.", value: 'required' } },
  *act(session, command, frame) {
    const base = evaluate(session, command.value('RELOCATE') ?? '0');
    const { name, bytes } = yield* readInput(
      frame,
      'SDA-E',
      parseSpec(frame, command.parameter(0), '.STB'),
    );
    try {
      for (const [symbol, value] of yield* symbolsIn(bytes))
        session.symbols.define(symbol, value + base);
    } catch (error) {
      if (!(error instanceof CorruptFileError)) throw error;
      throw failure(
        `%SDA-E-NOTSTB, ${name} is not a symbol table: ${error.message}`,
        SS.FILESTRUCT,
      );
    }
  },
};

function symbolLine({ memory }: Session, name: string, value: number): string {
  const contents = memory.tryLong(value);
  return `${printable(name)} = ${hex(value)}${contents === undefined ? '' : ` : ${hex(contents)}`}`;
}

export const showSymbol: SdaCommand = {
  name: 'SHOW SYMBOL',
  help: "Shows a symbol's value, and the longword at that address.\nThe name may have wildcards. Without a name it shows every symbol.",
  parameters: [{ name: 'Symbol', isOptional: true }],
  qualifiers: {
    ALL: { help: 'Shows every symbol that starts with the name, by name and by value.' },
  },
  *show(session, command) {
    const name = upcase(command.parameter(0));
    const isList = command.has('ALL') || name === '';
    const pattern = isList ? `${name}*` : name;
    const found = session.symbols
      .startingWith('')
      .filter(([each]) => matchesWildcard(each, pattern));
    const register = registerNamed(name);
    if (register && !isList) found.push([register, session.registers[register]]);
    if (found.length === 0) throw sdaError(`BADSYM, unknown symbol "${name}"`);
    const width = isList ? NAME_COLUMNS : 0;
    if (isList) yield* title('Symbols sorted by name');
    for (const [each, value] of found) yield symbolLine(session, each.padEnd(width), value);
    if (!isList) return;
    yield* title('Symbols sorted by value');
    for (const [each, value] of found.sort(([, one], [, other]) => one - other))
      yield symbolLine(session, each.padEnd(width), value);
  },
};
