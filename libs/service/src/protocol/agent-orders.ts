// An agent's options and orders, as they are checked when they come over a wire.
import type { AgentOptions, AgentOrder } from '@vaxcluster/sim';
import { DEQ_FLAG_BITS, ENQ_FLAG_BITS, LOCK_MODE, VALUE_BLOCK_BYTES } from '@vaxcluster/vms';
import { z } from 'zod';

/** Longer than any resource name, so that it is $ENQ that refuses one. */
const MAX_NAME_BYTES = 1024;

const keyOf = <Key extends string>(table: Record<Key, unknown>): z.ZodType<Key> =>
  z.enum(Object.keys(table) as Key[]);
const bytes = (most: number): z.ZodString =>
  z
    .string()
    .max(most)
    .regex(/^[^\u0100-\uffff]*$/, { error: 'must be bytes, one to a character' });
const longword = z.uint32();

const common = { id: z.int(), value: bytes(VALUE_BLOCK_BYTES).optional() };
const request = {
  ...common,
  mode: keyOf(LOCK_MODE),
  flags: z.array(keyOf(ENQ_FLAG_BITS)).optional(),
  blocking: z.boolean().optional(),
};

export const agentOrderSchema: z.ZodType<AgentOrder> = z.discriminatedUnion('call', [
  z.strictObject({
    ...request,
    call: z.literal('enq'),
    name: bytes(MAX_NAME_BYTES),
    parentId: longword.optional(),
  }),
  z.strictObject({ ...request, call: z.literal('convert'), lockId: longword }),
  z.strictObject({
    ...common,
    call: z.literal('deq'),
    lockId: longword,
    flags: z.array(keyOf(DEQ_FLAG_BITS)).optional(),
  }),
]);

export const agentOptionsSchema = z.object({
  name: z
    .string()
    .max(15)
    .regex(/^[ -~]*$/, { error: 'must be printable ASCII' })
    .optional(),
  group: z.coerce.number().int().min(1).max(0o37776).optional(),
}) satisfies z.ZodType<AgentOptions>;
