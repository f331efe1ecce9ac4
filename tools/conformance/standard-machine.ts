// Runs one vector on the standard machine, and says how the outcome differs from what it expects.

import { Cpu, hex, Ipr, PhysicalMemory } from '@vaxcluster/vax';
import type { Translation } from '@vaxcluster/vax';
import { IPR_NAMES, MEMORY_BYTES } from './vector-file';
import type { MachineState, Vector } from './vector-file';

/** Each standard vector points at a zero byte of its own, which is a HALT. */
const STANDARD_SCB = { base: 0x400, handlers: 0x600, bytes: 0x200 } as const;
const DEFAULT_IPRS: MachineState['ipr'] = { SCBB: STANDARD_SCB.base, ASTLVL: 4 };

/** About as long as a node lets its processor run at a time. */
export const SLICE_CYCLES = 200_000;
const MAX_MEMORY_MISMATCHES = 8;

/** Enough for any case that is going to halt, however long its strings. */
function cycleLimit(vector: Vector): number {
  return 5_000_000 + 1000 * (vector.instructions ?? 0);
}

const image = Buffer.alloc(MEMORY_BYTES);

/** The standard SCB, overlaid with the memory of each state in turn. Good until the next call. */
function memoryImage(...states: MachineState[]): Buffer {
  image.fill(0);
  for (let offset = 0; offset < STANDARD_SCB.bytes; offset += 4) {
    image.writeUInt32LE(STANDARD_SCB.handlers + offset, STANDARD_SCB.base + offset);
  }
  for (const { address, data } of states.flatMap((state) => state.mem)) image.set(data, address);
  return image;
}

/** Allocating a memory takes longer than running a case, so every machine has this one. */
const memory = new PhysicalMemory(MEMORY_BYTES);

/** The machine is good until the next call. */
export function loadMachine({ before }: Vector, translation: Translation): Cpu {
  memory.reset();
  const cpu = new Cpu(memory, { translation });
  memory.writeBytes(0, memoryImage(before));
  cpu.psl = before.psl;
  for (const name of IPR_NAMES)
    cpu.writeIpr(Ipr[name], before.ipr[name] ?? DEFAULT_IPRS[name] ?? 0);
  cpu.r.set(before.regs);
  return cpu;
}

export function runToHalt(cpu: Cpu, vector: Vector): void {
  while (cpu.cycles < cycleLimit(vector) && cpu.run(SLICE_CYCLES) !== 'halted');
}

function registerMismatches(cpu: Cpu, { before, after, ignore }: Vector): string[] {
  const found: string[] = [];
  const compare = (name: string, actual: number, expected: number, ignoredBits = 0): void => {
    if ((actual ^ expected) & ~ignoredBits) {
      found.push(`${name} is ${hex(actual)}, expected ${hex(expected)}`);
    }
  };
  after.regs.forEach((expected, n) => {
    if (!ignore.some(({ reg }) => reg === `R${n}`)) compare(`R${n}`, cpu.r[n], expected);
  });
  const ignoredPslBits = ignore.reduce((bits, { psl = 0 }) => bits | psl, 0);
  compare('PSL', cpu.psl, after.psl, ignoredPslBits);
  for (const name of IPR_NAMES.filter((ipr) => Ipr[ipr] !== cpu.currentStack)) {
    const expected = after.ipr[name] ?? before.ipr[name] ?? DEFAULT_IPRS[name] ?? 0;
    compare(name, cpu.readIpr(Ipr[name]), expected);
  }
  return found;
}

function memoryMismatches(cpu: Cpu, { before, after, ignore }: Vector): string[] {
  const actual = cpu.memory.bytes;
  const expected = memoryImage(before, after);
  for (const { mem = 0, mask } of ignore) {
    mask?.forEach((bits, i) => (expected[mem + i] ^= (expected[mem + i] ^ actual[mem + i]) & bits));
  }
  if (expected.equals(actual)) return [];
  const found: string[] = [];
  for (let at = 0; at < MEMORY_BYTES && found.length < MAX_MEMORY_MISMATCHES; at++) {
    const start = at;
    while (at < MEMORY_BYTES && actual[at] !== expected[at]) at++;
    if (at === start) continue;
    const show = (bytes: Uint8Array): string =>
      Buffer.from(bytes.subarray(start, Math.min(at, start + 32)))
        .toString('hex')
        .toUpperCase();
    found.push(`memory at ${hex(start)} is ${show(actual)}, expected ${show(expected)}`);
  }
  return found;
}

/** Empty if the processor has stopped in the state that the vector expects. */
export function mismatches(cpu: Cpu, vector: Vector): string[] {
  if (cpu.haltReason !== 'haltInstruction') {
    return [`did not reach a HALT: ${cpu.haltReason ?? `still running at ${hex(cpu.r[15])}`}`];
  }
  return [...registerMismatches(cpu, vector), ...memoryMismatches(cpu, vector)];
}
