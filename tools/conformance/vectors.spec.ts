import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OPCODES } from '@vaxcluster/vax';
import { loadMachine, mismatches, runToHalt } from './standard-machine';
import { readVectors } from './vector-file';

const TESTDATA = join(__dirname, '../../libs/vax/testdata');
const vectors = readVectors(join(TESTDATA, 'vectors.jsonl.gz'));

function run(vector, translation) {
  const cpu = loadMachine(vector, translation);
  runToHalt(cpu, vector);
  return { cpu, found: mismatches(cpu, vector) };
}

describe('the processor vectors', () => {
  it('cover every opcode', () => {
    const covered = new Set(vectors.map(({ name }) => name.split('/')[0]));
    expect(OPCODES).toHaveLength(304);
    expect(OPCODES.filter(({ mnemonic }) => !covered.has(mnemonic))).toEqual([]);
  });

  it.each([...new Set(vectors.map(({ group }) => group))])(
    'of group %s pass interpreted and translated, in the same number of cycles',
    (wanted) => {
      const failures = [];
      let translations = 0;
      for (const vector of vectors.filter(({ group }) => group === wanted)) {
        const [interpreted, translated] = [run(vector, 'off'), run(vector, 'forced')];
        const found = [
          ...interpreted.found,
          ...translated.found.map((text) => `translated: ${text}`),
        ];
        if (interpreted.cpu.cycles !== translated.cpu.cycles) found.push('the cycles differ');
        failures.push(...found.map((text) => `${vector.name}: ${text}`));
        translations += translated.cpu.translationStatistics.translations;
      }
      expect(failures).toEqual([]);
      expect(translations).toBeGreaterThan(50);
    },
  );

  it.each(readVectors(join(TESTDATA, 'kernels.jsonl')))('kernel $name passes', (kernel) => {
    expect(run(kernel, 'hot').found).toEqual([]);
  });
});

describe('checking a case', () => {
  const [vector] = vectors;

  it('reports a wrong register, PSL, processor register and byte of memory', () => {
    const after = {
      regs: vector.after.regs.with(3, 7),
      psl: vector.after.psl ^ 1,
      ipr: { ...vector.after.ipr, SISR: 2 },
      mem: [...vector.after.mem, { address: 0x9000, data: Buffer.of(0xab) }],
    };
    expect(run({ ...vector, after }, 'off').found).toEqual([
      expect.stringMatching(/^R3 is \w+, expected 00000007$/),
      expect.stringMatching(/^PSL is/),
      'SISR is 00000000, expected 00000002',
      'memory at 00009000 is 00, expected AB',
    ]);
  });

  it('gives up on a program that never halts', () => {
    const loop = { address: vector.before.regs[15], data: Buffer.of(0x11, 0xfe) };
    const before = { ...vector.before, mem: [loop] };
    expect(run({ ...vector, before }, 'hot').found).toEqual([
      expect.stringMatching(/still running/),
    ]);
  });
});

describe('a vector file', () => {
  const directory = mkdtempSync(join(tmpdir(), 'vectors-'));
  afterAll(() => rmSync(directory, { recursive: true }));

  const state = { regs: Array(16).fill('00000000'), psl: '00000000' };
  const line = (before = {}) =>
    JSON.stringify({ name: 'X', before: { ...state, ...before }, after: state });
  const read = (contents) => {
    writeFileSync(join(directory, 'cases'), contents);
    return readVectors(join(directory, 'cases'));
  };

  it.each(['utf8', 'utf16le'])('may be %s with a byte order mark and CRLF', (encoding) => {
    expect(read(Buffer.from(`\ufeff${line()}\r\n\r\n${line()}`, encoding))).toHaveLength(2);
  });

  it.each([
    ['', /holds no cases/],
    [`${line()}\n{`, /cases:2: .*JSON/],
    [line({ psl: '1' }), /cases:1: before.psl: expected 8 hex digits/],
    [line({ mem: { '000FFFFF': '0000' } }), /beyond the 1 MiB/],
  ])('that is bad is refused with its line and the cause (%#)', (contents, message) => {
    expect(() => read(contents)).toThrow(message);
  });
});
