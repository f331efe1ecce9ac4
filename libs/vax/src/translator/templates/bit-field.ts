// Bit fields and branches on a bit. An empty field or a reserved one is the interpreter's.

import { SP } from '../../architecture/constants';
import { BIT_BRANCHES } from '../../instructions/bit-field';
import { compared, tested } from '../condition-codes';
import type { Emitter } from '../emitter';
import type { Code } from '../fragment';
import { load, locate, plus, store } from '../memory-access';
import type { Intent } from '../memory-access';
import { assign } from '../operands';
import type { Operand } from '../operands';
import { moveTo } from './move';
import { branchDestination, DECLINED } from './template';
import type { Template, Templates } from './template';

/** A byte or longword that holds some of a field. */
interface Holder {
  readonly bits: Code;
  readonly set: (bits: Code) => void;
}

/** A field starts at `bit` of `low`, and may run on into `high`. */
interface Field {
  readonly bit: Code;
  readonly size: Code;
  readonly mask: Code;
  readonly low: Holder;
  readonly high?: Holder;
}

function inRegister(e: Emitter, number: number): Holder {
  return { bits: e.define(e.register(number)), set: (bits) => e.setRegister(number, bits) };
}

function inMemory(e: Emitter, va: Code, size: number, intent: Intent): Holder {
  const pa = locate(e, e.define(va), size, intent);
  return { bits: e.define(load(pa, size)), set: (bits) => e.change(store(pa, size, bits)) };
}

function findField(
  e: Emitter,
  [position, length, base]: readonly Operand[],
  intent: Intent,
): Field {
  const size = length.value;
  e.bailIf(`${size} < 1 || ${size} > 32`);
  const mask = e.define(`-1 >>> 32 - ${size}`);
  if (base.register !== undefined) {
    const bit = position.value;
    const staysInOne = (position.constant ?? 31) + (length.constant ?? 32) <= 32;
    e.bailIf(`(${bit} & -32) !== 0`);
    const high = staysInOne ? undefined : inRegister(e, base.register + 1);
    return { bit, size, mask, low: inRegister(e, base.register), high };
  }
  const bit = e.define(`${position.value} + (${base.value} << 3) & 31`);
  const first = e.define(`${base.value} + (${position.value} >> 3) & -4`);
  // If the field fits in one longword, `high` is that one again and contributes nothing.
  const high = inMemory(e, plus(first, `(${bit} + ${size} - 1 >> 5 << 2)`), 4, intent);
  return { bit, size, mask, low: inMemory(e, first, 4, intent), high };
}

function unsigned({ bit, mask, low, high }: Field): Code {
  const rest = high ? ` | ${high.bits} << 1 << 31 - ${bit}` : '';
  return `(${low.bits} >>> ${bit}${rest}) & ${mask}`;
}

function signed(field: Field): Code {
  return `(${unsigned(field)}) << 32 - ${field.size} >> 32 - ${field.size}`;
}

/** For the instructions whose first three operands are a field to read, and have one more. */
const reading =
  (use: (e: Emitter, field: Field, last: Operand, position: Code) => void): Template =>
  (e, op) =>
    op[2].register === SP ? DECLINED : use(e, findField(e, op, 'read'), op[3], op[0].value);

const findFirst = (inverts: boolean): Template =>
  reading((e, field, to, position) => {
    const bits = e.define(`${unsigned(field)} ^ ${inverts ? field.mask : 0}`);
    const offset = `${bits} === 0 ? ${field.size} : trailingZeros(${bits})`;
    assign(e, to, plus(position, `(${offset})`));
    e.setCodes(tested(`${bits} === 0 ? 0 : 1`));
  });

const insert: Template = (e, [source, ...operands]) => {
  if (operands[2].register === SP) return DECLINED;
  const { bit, mask, low, high } = findField(e, operands, 'write');
  const bits = e.define(`${source.value} & ${mask}`);
  const spill = (value: Code): Code => `(${value} >>> 1 >>> 31 - ${bit})`;
  high?.set(`${high.bits} & ~${spill(mask)} | ${spill(bits)}`);
  return low.set(`${low.bits} & ~(${mask} << ${bit}) | ${bits} << ${bit}`);
};

const branchOnBit =
  (wanted: number, becomes?: number): Template =>
  (e, op) => {
    const [{ value: position }, { register, value: base }] = op;
    const intent = becomes === undefined ? 'read' : 'write';
    if (register !== undefined) e.bailIf(`(${position} & -32) !== 0`);
    const holder =
      register === undefined
        ? inMemory(e, plus(base, `(${position} >> 3)`), 1, intent)
        : inRegister(e, register);
    const mask = e.define(`1 << (${position} & ${register === undefined ? 7 : 31})`);
    if (becomes !== undefined) holder.set(`${holder.bits} ${becomes ? '| ' : '& ~'}${mask}`);
    e.jumpIf(`(${holder.bits} & ${mask}) ${wanted ? '!==' : '==='} 0`, branchDestination(op));
  };

export const BIT_FIELD: Templates = {
  ...Object.fromEntries(
    Object.entries(BIT_BRANCHES).map(([mnemonic, rule]) => [mnemonic, branchOnBit(...rule)]),
  ),
  EXTV: reading((e, field, to) => moveTo(e, to, signed(field))),
  EXTZV: reading((e, field, to) => moveTo(e, to, unsigned(field))),
  CMPV: reading((e, field, { value }) => e.setCodes(compared(e.define(signed(field)), value))),
  CMPZV: reading((e, field, { value }) => e.setCodes(compared(e.define(unsigned(field)), value))),
  FFS: findFirst(false),
  FFC: findFirst(true),
  INSV: insert,
};
