// Random programs that mostly work: operands suit their instruction, and pointers point at memory.
// The rest fault, which is wanted too. R6 to R11 are pointers, and R0 to R5 anything.
import { OPCODES } from '..';
import type { Opcode, OperandSpec } from '..';
import { CODE, DATA } from './machine';
import type { Random } from './random';

const STATEMENTS = 30;

/** The data is a page of each kind of thing, and then some pages to scribble on. */
const Area = { integers: 0, pointers: 1, floats: 2, packed: 3, queues: 4, scratch: 5 };
export const DATA_PAGES = 8;

const PRIVILEGED = /^(HALT|REI|LDPCTX|SVPCTX|M[TF]PR)$/;
const COMMON =
  /^(MOV[BWLQ]|(ADD|SUB|CMP|BI[SC])[BWL].?|B...U?|[AS]OB...|CALL.|RET|BSB.|RSB|P...?R)$/;
const ALL = OPCODES.filter(({ mnemonic }) => !PRIVILEGED.test(mnemonic));
const OFTEN = ALL.filter(({ mnemonic }) => COMMON.test(mnemonic));

const areaStart = (area: number) => DATA + 512 * area;

export function randomPointer(random: Random): number {
  if (random.oneIn(30)) return CODE + random.below(512);
  const page = areaStart(random.below(DATA_PAGES));
  return page + (random.oneIn(3) ? random.below(24) - 16 : 4 * random.below(128));
}

export function randomInteger(random: Random): number {
  return random.oneIn(2) ? random.below(40) - 4 : random.awkwardLongword();
}

export function randomData(random: Random): Uint8Array {
  const digitPair = () => random.pick([0, 0, 0x99, 16 * random.below(10) + random.below(10)]);
  const longs = new Int32Array(128 * DATA_PAGES).map((_, i) => {
    switch (i >> 7) {
      case Area.pointers:
        return randomPointer(random);
      case Area.floats:
        if (random.oneIn(4)) return random.awkwardLongword();
        return (random.awkwardLongword() & ~0x7e00) | random.pick([0x4000, 0x4000, 0x3e00, 0x4e00]);
      case Area.packed:
        return random.oneIn(3)
          ? 0
          : digitPair() | (digitPair() << 16) | (random.pick([0x1c, 0x5d, 0x0d]) << 24);
      case Area.queues:
        return random.pick([0, 0, 0, 8, -8, 16]);
      default:
        return randomInteger(random);
    }
  });
  return new Uint8Array(longs.buffer);
}

function inMemory(random: Random): string {
  const base = random.pick(['R6', 'R7', 'R8', 'R9', 'R10', 'R11', 'SP']);
  const pointer = areaStart(Area.pointers) + 4 * random.below(128);
  const simple = [`(${base})`, `(${base})+`, `-(${base})`, `${random.below(64) - 16}(${base})`];
  const fixed = [`@#${randomPointer(random)}`, `${randomPointer(random)}`, `@${pointer}`];
  const mode = random.oneIn(20)
    ? random.pick([`@(${base})+`, `@4(${base})`])
    : random.pick([...simple, ...fixed]);
  return random.oneIn(10) ? `${mode}[R${random.below(6)}]` : mode;
}

function operand(
  random: Random,
  { mnemonic }: Opcode,
  { access, type }: OperandSpec,
  at: number,
): string {
  const within = (area: number, step: number) =>
    `@#${areaStart(area) + step * random.below(512 / step)}`;
  const near = `s${Math.max(0, Math.min(STATEMENTS, at + random.below(6) - 2))}`;
  const register = `R${random.oneIn(12) ? random.below(15 - 3) : random.below(6)}`;
  if (access === 'b') return near;
  if (random.oneIn(200)) return random.pick(['#1', 'SP', 'PC', '(PC)']);
  if (access === 'a') {
    if (/^(JMP|JSB)/.test(mnemonic)) return random.oneIn(8) ? '@0(SP)' : near;
    if (/^CALL/.test(mnemonic) && !random.oneIn(10)) {
      return random.pick(['procedure0', 'procedure1', '@pointer0', '@pointer1']);
    }
    if (/Q[HT]I$/.test(mnemonic)) return within(Area.queues, 8);
    if (/QUE$/.test(mnemonic)) return within(Area.pointers, 4);
    if (/P[346]?$|^CVTP/.test(mnemonic) && !random.oneIn(10)) return within(Area.packed, 4);
    return /^POLY/.test(mnemonic) ? within(Area.floats, 4) : inMemory(random);
  }
  if (access !== 'r') return random.oneIn(2) ? register : inMemory(random);
  if ('fdgh'.includes(type) && !random.oneIn(3)) return within(Area.floats, 4);
  const isLength = type !== 'l' && !COMMON.test(mnemonic) && !random.oneIn(5);
  const length = `#${random.pick([7, 15, random.below(33), random.below(33), random.below(600)])}`;
  if (isLength && !'qofdgh'.includes(type)) return length;
  return random.pick([
    register,
    register,
    length,
    `#${randomInteger(random) >>> 0}`,
    inMemory(random),
  ]);
}

function statement(random: Random, opcodes: readonly Opcode[], at: number): string {
  const opcode = random.pick(opcodes);
  const operands = opcode.operands.map((spec) => operand(random, opcode, spec, at));
  if (!opcode.mnemonic.startsWith('CASE')) return `${opcode.mnemonic} ${operands}`;
  const table = [0, 1, 2].map(() => `s${random.below(STATEMENTS)}-table${at}`);
  return `${opcode.mnemonic} ${operands.slice(0, 2)},#2; table${at}: .WORD ${table}`;
}

/** Statement N has the label sN. */
export function randomProgram(random: Random, opcodes = ALL): string {
  const straight = OFTEN.filter(({ mnemonic }) => /^(MOV|ADD|SUB)/.test(mnemonic));
  const procedure = (n: number) =>
    `procedure${n}: .WORD ${random.longword() & 0xcfff}; ${statement(random, straight, 0)}; RET
     pointer${n}: .LONG procedure${n}`;
  const lines = Array.from(
    { length: STATEMENTS },
    (_, at) => `s${at}: ${statement(random, random.oneIn(3) ? OFTEN : opcodes, at)}`,
  );
  return [...lines, `s${STATEMENTS}: BRW s0`, procedure(0), procedure(1)].join('\n');
}
