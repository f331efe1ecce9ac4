// Translated code must be indistinguishable from the interpreter: the same registers, PSL and cycle
// count at the end of every slice and at every exception, and the same memory at the end.
import fc from 'fast-check';
import { OPCODES } from '..';
import { CODE } from '../testing/machine';
import { Random } from '../testing/random';
import { randomProgram } from '../testing/random-program';
import { Supervisor } from '../testing/supervisor';

const SLICES = 40;

/** Set EQUIVALENCE_RUNS for a longer search. */
const RUNS = Number(process.env.EQUIVALENCE_RUNS ?? 12);

function expectSameBehaviour(
  source: string,
  seed: number,
  prepare?: (supervisor: Supervisor) => void,
) {
  const [interpreted, translated] = (['off', 'forced'] as const).map((translation) => {
    const supervisor = new Supervisor(source, seed, translation);
    prepare?.(supervisor);
    return supervisor.run(SLICES);
  });
  expect(interpreted.machine.cpu.haltReason).toBeUndefined();
  expect(translated.log).toEqual(interpreted.log);
  const memory = interpreted.machine.memory.bytes;
  expect(translated.machine.memory.bytes.findIndex((byte, pa) => byte !== memory[pa])).toBe(-1);
  return translated.machine.cpu.translationStatistics.translations;
}

const forSeeds = (test: (seed: number) => void) =>
  fc.assert(fc.property(fc.noBias(fc.integer()), test), {
    seed: 780,
    numRuns: RUNS,
    endOnFailure: true,
  });

it.each([
  ['every kind of instruction', undefined],
  ['integers', /^(ADD|SUB|MUL|DIV|CVT[BWL]|ACB|MNEG|CASE)[BWL]|^(ASH[LQ]|EMUL|EDIV|..WC|INDEX)/],
  ['floating point', /^(ADD|SUB|MUL|DIV|CMP|CVT.?|ACB|MNEG|TST|MOV)[FDG]/],
  ['strings', /^(MOVC|CMPC|MOVTC|LOCC|SKPC|SCANC|SPANC)/],
  ['packed decimal', /P[346]$|^(MULP|DIVP|MOVP|ASHP|CVTLP|CVTPL)/],
  ['fields and queues', /QUE|Q[HT]I|^(EXT|CMP|INS)Z?V|^FF|^BB/],
])('random programs of %s run the same both ways', (_, pattern) => {
  const opcodes = pattern && OPCODES.filter(({ mnemonic }) => pattern.test(mnemonic));
  forSeeds((seed) => {
    expect(expectSameBehaviour(randomProgram(new Random(seed), opcodes), seed)).toBeGreaterThan(0);
  });
});

it('random bytes in user mode run the same both ways, and never stop the machine', () => {
  const starts = Array.from({ length: 32 }, (_, n) => `s${n}: .LONG 0,0,0,0`).join('\n');
  forSeeds((seed) => {
    expectSameBehaviour(starts, seed, ({ machine }) => {
      const random = new Random(seed);
      machine.memory.writeBytes(
        CODE,
        Array.from({ length: 1024 }, () => random.below(256)),
      );
    });
  });
});
