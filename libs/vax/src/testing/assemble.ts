// Just enough of an assembler for tests. Statements end at a newline or a semicolon. Numbers are
// JavaScript's (12, -4, 0x200). A bare label or number is relative mode, or a branch's destination.
import { REGISTER_NAMES } from '../architecture/disassemble';
import { opcodeNamed, TYPE_BYTES } from '../architecture/opcodes';

const DATA_BYTES = { '.BYTE': 1, '.WORD': 2, '.LONG': 4 };

export interface Program {
  bytes: number[];
  labels: Record<string, number>;
}

function pass(source: string, origin: number, known?: Record<string, number>): Program {
  const bytes: number[] = [];
  const labels: Record<string, number> = {};
  const put = (value: number, size: number) => {
    for (let i = 0; i < size; i++) bytes.push(i < 4 ? (value >> (8 * i)) & 0xff : 0);
  };
  const term = (text: string) => {
    const value = /^-?\d/.test(text)
      ? Number(text.replace('-', ''))
      : known
        ? known[text.replace('-', '')]
        : 0;
    if (value === undefined || Number.isNaN(value)) throw new Error(`bad value ${text}`);
    return text.startsWith('-') ? -value : value;
  };
  const value = (text: string) => text.match(/-?\w+/g)!.reduce((sum, part) => sum + term(part), 0);
  const putRelative = (text: string, size: number) => {
    const distance = value(text) - (origin + bytes.length + size);
    if (known && size === 1 && Math.abs(distance) > 127) throw new Error(`${text} is too far`);
    put(distance, size);
  };
  const putMode = (mode: number, name: string) =>
    bytes.push((mode << 4) | REGISTER_NAMES.indexOf(name));

  function specifier(text: string, size: number) {
    const [, at, base, register, plus, index] =
      /^(@?)([^([]*)(?:\((\w+)\))?(\+?)(?:\[(\w+)])?$/.exec(text)!;
    const deferred = Number(at === '@');
    if (index) putMode(4, index);
    if (REGISTER_NAMES.includes(base)) putMode(5, base);
    else if (/^#\d+$/.test(base) && !at && Number(base.slice(1)) < 64) put(value(base), 1);
    else if (base.startsWith('#')) {
      putMode(8 + deferred, 'PC');
      put(value(base), at ? 4 : size);
    } else if (!register) {
      putMode(14 + deferred, 'PC');
      putRelative(base, 4);
    } else if (base === '' || base === '-') putMode(plus ? 8 + deferred : base ? 7 : 6, register);
    else {
      const width = /[a-w]/i.test(base.replace(/0x\w+/, ''))
        ? 2
        : Math.abs(value(base)) < 128
          ? 0
          : 2;
      putMode(10 + 2 * width + deferred, register);
      put(value(base), 1 << width);
    }
  }

  for (const statement of source.split(/[\n;]/)) {
    const [, label, name, rest] = /^\s*(?:(\w+):)?\s*(\S*)\s*(.*?)\s*$/.exec(statement)!;
    const operands = rest ? rest.split(/\s*,\s*/) : [];
    if (label) labels[label] = origin + bytes.length;
    if (name in DATA_BYTES) for (const text of operands) put(value(text), DATA_BYTES[name]);
    else if (name) {
      const opcode = opcodeNamed(name);
      if (opcode?.operands.length !== operands.length)
        throw new Error(`bad statement ${statement}`);
      bytes.push(...(opcode.code > 0xff ? [opcode.code >> 8] : []), opcode.code & 0xff);
      opcode.operands.forEach(({ access, type }, i) =>
        (access === 'b' ? putRelative : specifier)(operands[i], TYPE_BYTES[type]),
      );
    }
  }
  return { bytes, labels };
}

export function assemble(source: string, origin: number): Program {
  return pass(source, origin, pass(source, origin).labels);
}
