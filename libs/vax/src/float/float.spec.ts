// Floating arithmetic against its definition: the exact result, rounded half away from zero.
import { encodeFloat, floatShortLiteral, Psl } from '..';
import { DATA, Machine } from '../testing/machine';
import { Random } from '../testing/random';
import { FLOAT_FORMATS } from './formats';
import type { FloatFormat } from './formats';

const CASES = 1500;

type Ratio = [numerator: bigint, denominator: bigint];

const OPERATIONS: Record<string, (a: Ratio, b: Ratio) => Ratio> = {
  ADD: ([a, b], [c, d]) => [a * d + c * b, b * d],
  SUB: ([a, b], [c, d]) => [a * d - c * b, b * d],
  MUL: ([a, b], [c, d]) => [a * c, b * d],
  DIV: ([a, b], [c, d]) => (c < 0n ? [-a * d, -b * c] : [a * d, b * c]),
};

const scaled = ([n, d]: Ratio, power: number): Ratio =>
  power < 0 ? [n, d << BigInt(-power)] : [n << BigInt(power), d];
const toHex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

function bytesOf(
  { size, precision, bias }: FloatFormat,
  negative: boolean,
  exponent: number,
  fraction: bigint,
) {
  const bits =
    (BigInt((negative ? 2 * bias : 0) + exponent + bias - 1) << BigInt(precision - 1)) + fraction;
  return Buffer.from(bits.toString(16).padStart(2 * size, '0'), 'hex').swap16();
}

function randomNumber(random: Random, format: FloatFormat) {
  const { precision, bias } = format;
  const bits = [0, 1, 2, 3].reduce(
    (all) => (all << 32n) | BigInt(random.awkwardLongword() >>> 0),
    0n,
  );
  const fraction = BigInt.asUintN(precision, bits) | (1n << BigInt(precision - 1));
  const limit = random.pick([2, 2, precision, bias - 1]);
  const [negative, exponent] = [random.oneIn(2), random.below(2 * limit + 1) - limit];
  const value = scaled([negative ? -fraction : fraction, 1n], exponent - precision);
  return { value, bytes: bytesOf(format, negative, exponent, fraction) };
}

function rounded([numerator, denominator]: Ratio, format: FloatFormat): string {
  if (numerator === 0n) return '00'.repeat(format.size);
  const magnitude = numerator < 0n ? -numerator : numerator;
  const roughly = magnitude.toString(2).length - denominator.toString(2).length;
  for (let exponent = roughly; ; exponent++) {
    const [n, d] = scaled([magnitude, denominator], format.precision - exponent);
    const fraction = (2n * n + d) / (2n * d);
    if (fraction >> BigInt(format.precision)) continue;
    if (Math.abs(exponent) >= format.bias) return exponent > 0 ? 'fault 8' : 'fault 10';
    return toHex(bytesOf(format, numerator < 0n, exponent, fraction));
  }
}

describe.each(['off', 'forced'] as const)('with translation %s', (translation) => {
  const instructions = Object.keys(FLOAT_FORMATS).flatMap((type) =>
    Object.keys(OPERATIONS).map((name) => [name, type]),
  );

  it.each(instructions)('%s in format %s is exact', (name, type) => {
    const format = FLOAT_FORMATS[type];
    const machine = new Machine(
      `start: BISPSW #${Psl.FU}; CLRL R0; ${name}${type.toUpperCase()}3 @#${DATA},@#${DATA + 16},@#${DATA + 32}
       done: HALT; BRB start; arithmetic: MOVL (SP),R0; ADDL2 #12,SP; BRB done`,
      translation,
    );
    const { cpu, memory, r } = machine;
    const random = new Random(1);
    const wrong = [];
    for (let n = 0; n < (type === 'h' ? CASES / 5 : CASES); n++) {
      const [b, a] = [randomNumber(random, format), randomNumber(random, format)];
      memory.writeBytes(DATA, b.bytes);
      memory.writeBytes(DATA + 16, a.bytes);
      cpu.resume();
      cpu.run(100);
      const actual = r[0] ? `fault ${r[0]}` : toHex(memory.readBytes(DATA + 32, format.size));
      const expected = rounded(OPERATIONS[name](a.value, b.value), format);
      if (actual !== expected)
        wrong.push({ a: toHex(a.bytes), b: toHex(b.bytes), actual, expected });
    }
    expect(wrong.slice(0, 3)).toEqual([]);
  });
});

describe('decimal text', () => {
  it.each([
    ['1', 'f', '80400000'],
    ['-2.5', 'f', '20c10000'],
    ['0.1', 'f', 'cc3ecdcc'],
    ['.1', 'd', 'cc3ecccccccccdcc'],
    ['1E-1', 'g', 'd93f999999999a99'],
    ['3.', 'h', '02400080000000000000000000000000'],
    ['16777217', 'f', '804c0100'],
    ['-0.0E99999', 'f', '00000000'],
  ] as const)('%s in format %s is %s', (text, type, bytes) => {
    expect(toHex(encodeFloat(text, type))).toBe(bytes);
  });

  it('can be truncated instead of rounded', () => {
    expect(toHex(encodeFloat('0.1', 'f', 'truncate'))).toBe('cc3ecccc');
  });

  it.each(['1.8E38', '1E-39', '1E999999999'])('%s is out of range', (text) => {
    expect(() => encodeFloat(text, 'f')).toThrow(`${text} is out of the range of F_floating`);
  });

  it.each(['', '.', '1.2.3', 'E5', '0x10'])('"%s" is not a number', (text) => {
    expect(() => encodeFloat(text, 'd')).toThrow(/not a floating-point number/);
  });

  it.each(['f', 'd', 'g', 'h'] as const)(
    'in format %s is a short literal from 0.5 to 120',
    (type) => {
      const literals = ['0.5', '1', '120', '0', '-1', '121'].map((text) =>
        floatShortLiteral(encodeFloat(text, type), type),
      );
      expect(literals).toEqual([0, 8, 63, undefined, undefined, undefined]);
    },
  );
});
