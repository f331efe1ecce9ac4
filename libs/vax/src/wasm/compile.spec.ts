import { compile } from './compile';
import { Type } from './encoding';
import { allocateArena, instantiate, loadModule } from './host';

function load(source: string) {
  const windows = new Map([['bytes', { base: 16, size: 1 as const }]]);
  const functions = new Map([['twice', { parameters: [Type.int], result: Type.int }]]);
  const { bytes } = compile(source, { windows, functions, isMemoryShared: false });
  return instantiate(loadModule(bytes), allocateArena(1), { twice: (n) => 2 * n });
}

it.each([
  '1 + 2 * x - 7 % 4',
  'x << 2 >> 1 >>> 1 | 1 ^ 6 & ~x',
  '-x - -3',
  'x < 0 ? 1 : x === 5 ? 2 : 3',
  'x > 9 || x !== 0 && !(x >= 6) ? 10 : 20',
  '0x7fffffff + x',
])('%s means what it does in JavaScript', (expression) => {
  const { f } = load(`int f(int x) { return ${expression}; }`);
  for (const x of [-9, 0, 5, 100])
    expect(f(x)).toBe(new Function('x', `return ${expression}`)(x) | 0);
});

it('widens an int that meets a long, on either side', () => {
  const { f } = load(
    'int f(int x) { return int(x * (1n << 40) * x >> 40) + int(truncate(double(x) * 1.5)); }',
  );
  expect(f(-4)).toBe(10);
});

it('has loops, tables of branches, memory and calls', () => {
  const { f } = load(`
    void put(int n) { while (n > 0) { n = n - 1; bytes[n] = twice(n); } } // A comment
    int f(int n) {
      put(4);
      let sum = 0;
      done: { again: loop { sum = sum + bytes[n]; n = n - 1; branch (n) [done, again]; sum = sum + 100; continue again; } }
      return sum;
    }`);
  expect(f(3)).toBe(6 + 100 + 4 + 2);
});

it.each([
  ['return y;', 'y is not declared'],
  ['return 1n;', 'mixed types'],
  ['break out;', 'not inside out'],
  ['return twice();', 'wrong number of arguments'],
  ['return 1', 'expected ;'],
])('refuses %s', (body, problem) => {
  expect(() => load(`int f() { ${body} }`)).toThrow(problem);
});
