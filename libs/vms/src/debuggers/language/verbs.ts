// The commands that the debugger and PATCH have in common. Each gives the lines to show.
import type { Syntax } from '../../cli';
import { hex, nameOf, upcase } from '../../defs';
import {
  badSyntax,
  complain,
  keywordIn,
  qualifiersFrom,
  splitAt,
  takes,
  type TypedCommand,
} from './commands';
import { FORMAT_QUALIFIERS, formatIn, RADIX_NAMES, RADIX_QUALIFIERS, RADIXES } from './formats';
import type { Inspector } from './inspector';

export interface CommonVerb extends Syntax {
  answer(inspector: Inspector, command: TypedCommand): readonly string[] | void;
}

const MODES = [
  ...Object.keys(FORMAT_QUALIFIERS),
  ...['SYMBOLIC', 'SYMBOLS', 'NOSYMBOLIC', 'NOSYMBOLS', 'NOASCII', 'NOINSTRUCTION'],
];

function setMode(inspector: Inspector, { text }: Pick<TypedCommand, 'text'>): void {
  const settings = splitAt(upcase(text), ',').map((setting) => {
    const [word, value = ''] = setting.split(':');
    const name = keywordIn(word, MODES);
    return { name, ...formatIn({ qualifiers: new Map([[name, value]]) }) };
  });
  for (const { name, radix, type, lengthBytes } of settings) {
    if (radix) inspector.radix = radix;
    else if (name.includes('SYMBOL')) inspector.isSymbolic = !name.startsWith('NO');
    else inspector.usualFormat = { type: type ?? 'LONGWORD', lengthBytes };
  }
}

function showMode({ isSymbolic, radix, usualFormat }: Inspector): string[] {
  const modes = [isSymbolic ? 'SYMBOLIC' : 'NOSYMBOLIC', nameOf(RADIXES, radix), usualFormat.type];
  return [`modes: ${modes.join(', ').toLowerCase()}`];
}

function showModules({ symbols: { modules } }: Inspector): string[] {
  const row = (name: string, ...counts: (string | number)[]): string =>
    name.padEnd(32) + counts.map((count) => `${count}`.padStart(9)).join('');
  return [
    row('module name', 'symbols', 'lines'),
    '',
    ...modules.map(({ name, symbols, lines }) => row(name, symbols.length, lines.length)),
    '',
    `total modules: ${modules.length}.`,
  ];
}

function showSymbols({ symbols }: Inspector, { text }: TypedCommand): string[] {
  const found = symbols.matching(upcase(text) || badSyntax(''));
  if (found.length === 0) complain('NOSYMBOL', `no symbol matches '${text}'`);
  return found.map(([path, { kind, value, type = 'UNKNOWN' }]) =>
    `${kind.padEnd(9)}${path.padEnd(40)} ${hex(value)}  ${type === 'UNKNOWN' ? '' : type.toLowerCase()}`.trimEnd(),
  );
}

function evaluate(inspector: Inspector, command: TypedCommand): string[] {
  const wantsAddress = command.qualifiers.has('ADDRESS');
  return splitAt(command.text, ',').map((text) => {
    inspector.lastValue = wantsAddress ? inspector.address(text) : inspector.value(text);
    return inspector.numberText(inspector.lastValue, formatIn(command).radix);
  });
}

function define(inspector: Inspector, { text }: TypedCommand): string[] {
  return splitAt(upcase(text), ',').map((definition) => {
    const [name, expression = '', extra] = splitAt(definition, '=');
    const value = extra === undefined ? inspector.address(expression) : badSyntax(extra);
    const isAddress = inspector.memory.read(value, 1).length > 0;
    inspector.symbols.define(name, value, isAddress ? 'label' : 'constant');
    return `symbol "${name}" defined as ${inspector.numberText(value)}`;
  });
}

export const COMMON_VERBS: readonly CommonVerb[] = [
  {
    name: 'EVALUATE',
    help: `Shows the value of an expression.
The operators are + - * / MOD, @ (shift), AND OR XOR NOT, and EQL NEQ GTR GEQ LSS LEQ. In front of an operand, @ or . takes its contents, and ^X ^D ^O ^B or %HEX %DEC %OCT %BIN gives its radix. A period alone is the current location, ^ the one before it, and \\ the last value shown. %LINE 12 is that line's first instruction.`,
    parameters: takes('Expression'),
    qualifiers: {
      ...qualifiersFrom({ ADDRESS: 'Takes a label for its address, not its contents.' }),
      ...RADIX_QUALIFIERS,
    },
    answer: evaluate,
  },
  {
    name: 'DEFINE',
    help: 'Gives a name to an address or a number, as in DEFINE TOP=START+2.',
    parameters: takes('Name=expression'),
    answer: define,
  },
  {
    name: 'SET MODE',
    help: `Sets the usual radix and type, and whether addresses are shown by name.
The modes are SYMBOLIC and NOSYMBOLIC, and the radixes and types that EXAMINE has as qualifiers.`,
    parameters: takes('Mode,...'),
    answer: setMode,
  },
  {
    name: 'SET RADIX',
    help: 'Sets the radix: HEXADECIMAL, DECIMAL, OCTAL or BINARY.',
    parameters: takes('Radix'),
    answer(inspector, { text }) {
      inspector.radix = RADIXES[keywordIn(upcase(text), RADIX_NAMES)];
    },
  },
  {
    name: 'SET TYPE',
    help: 'Sets the type of locations that have none of their own, such as BYTE or ASCII:8.',
    parameters: takes('Type'),
    answer: setMode,
  },
  {
    name: 'CANCEL MODE',
    help: 'Goes back to SYMBOLIC, HEXADECIMAL and LONGWORD.',
    answer: (inspector) => setMode(inspector, { text: 'SYMBOLIC,HEXADECIMAL,LONGWORD' }),
  },
  ...['MODE', 'RADIX', 'TYPE'].map((what) => ({
    name: `SHOW ${what}`,
    help: 'Shows the usual radix and type.',
    answer: showMode,
  })),
  {
    name: 'SET MODULE',
    help: "Makes a module's symbols the first to be searched. Every module's are always known.",
    parameters: takes('Module'),
    qualifiers: qualifiersFrom({ ALL: 'Changes nothing.' }),
    answer({ symbols }, { text, qualifiers }) {
      if (qualifiers.has('ALL')) return;
      symbols.current = splitAt(upcase(text), ',').map((name) => symbols.module(name))[0];
    },
  },
  { name: 'SHOW MODULE', help: "Lists the image's modules.", answer: showModules },
  {
    name: 'SET SCOPE',
    help: 'Names the module in which symbols and line numbers are looked for first, from now on.',
    parameters: takes('Module'),
    answer({ symbols }, { text }) {
      symbols.scope = symbols.module(upcase(text).split('\\')[0]);
    },
  },
  {
    name: 'CANCEL SCOPE',
    help: 'Undoes SET SCOPE.',
    answer: ({ symbols }) => void (symbols.scope = undefined),
  },
  {
    name: 'SHOW SCOPE',
    help: 'Shows the module that is searched first.',
    answer: ({ symbols }) => [`scope: ${(symbols.scope ?? symbols.current)?.name ?? '<null>'}`],
  },
  {
    name: 'SHOW SYMBOL',
    help: 'Lists symbols and their values. The name may have * and % in it.',
    parameters: takes('Name'),
    answer: showSymbols,
  },
];
