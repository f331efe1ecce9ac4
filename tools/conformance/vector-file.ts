// Reads a file of processor test vectors, one JSON object a line, plain or gzipped.
// libs/vax/testdata/README.md describes the format.

import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { z } from 'zod';

export const MEMORY_BYTES = 0x100000;

export const IPR_NAMES = [
  ...['KSP', 'ESP', 'SSP', 'USP', 'ISP', 'SCBB', 'PCBB', 'ASTLVL', 'SISR'],
  ...['P0BR', 'P0LR', 'P1BR', 'P1LR', 'SBR', 'SLR', 'MAPEN'],
] as const;

const digits = z.string().regex(/^[0-9A-F]{8}$/i, 'expected 8 hex digits');
const longword = digits.transform((text) => parseInt(text, 16));
const bytes = z
  .string()
  .refine((text) => text.length % 2 === 0 && !/[^0-9A-F]/i.test(text), 'expected hex bytes')
  .transform((text) => Buffer.from(text, 'hex'));

const runs = z
  .record(digits, bytes)
  .transform((record) =>
    Object.entries(record).map(([address, data]) => ({ address: parseInt(address, 16), data })),
  )
  .refine(
    (list) => list.every(({ address, data }) => address + data.length <= MEMORY_BYTES),
    'beyond the 1 MiB of memory',
  );

const state = z.object({
  regs: z.array(longword).length(16),
  psl: longword,
  ipr: z.partialRecord(z.enum(IPR_NAMES), longword).default({}),
  mem: runs.default([]),
});

const unpredictable = z.object({
  reg: z.string().optional(),
  psl: longword.optional(),
  mem: longword.optional(),
  mask: bytes.optional(),
});

const vector = z.object({
  name: z.string(),
  group: z.string().default(''),
  before: state,
  after: state,
  ignore: z.array(unpredictable).default([]),
  instructions: longword.optional(),
});

export type Vector = z.output<typeof vector>;
export type MachineState = Vector['before'];

function decode(file: Buffer): string {
  const data = file[0] === 0x1f && file[1] === 0x8b ? gunzipSync(file) : file;
  const encoding = data[0] === 0xff ? 'utf-16le' : data[0] === 0xfe ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(data);
}

function parseLine(line: string): Vector {
  const result = vector.safeParse(JSON.parse(line));
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error(`${path.join('.') || 'the case'}: ${message}`);
}

/** Runs `work`, and says where if it fails. */
function at<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new Error(`${place}: ${(cause as Error).message}`, { cause });
  }
}

export function readVectors(path: string): Vector[] {
  const vectors = at(path, () => decode(readFileSync(path)))
    .split('\n')
    .flatMap((line, n) => (line.trim() ? [at(`${path}:${n + 1}`, () => parseLine(line))] : []));
  if (vectors.length === 0) throw new Error(`${path}: holds no cases`);
  return vectors;
}
