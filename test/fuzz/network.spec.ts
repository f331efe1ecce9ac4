// A peer that talks nonsense over DECnet, or to the cluster server, harms neither node.
import fc from 'fast-check';
import { SS } from '../../libs/vms/src/defs';
import { directoryEntriesIn } from '../../libs/vms/src/files/network/dap';
import { seeded, wound } from './damage';
import { CONVERSATIONS, Meddler } from './meddler';

const meddler = new Meddler();

test.each(Object.entries(CONVERSATIONS))('%s', (_name, procedure) => {
  expect(meddler.converse(procedure)).toContain('one');
  const message = fc.noBias(fc.nat(meddler.messageCount - 1));
  fc.assert(
    fc.property(
      fc.array(fc.tuple(message, wound), { minLength: 1, maxLength: 3 }),
      (wounds) => void meddler.converse(procedure, wounds),
    ),
    seeded(8),
  );
});

test('a directory entry that is cut short is a protocol error', () => {
  const refusal = expect.objectContaining({ status: SS.PROTOCOL });
  expect(() => directoryEntriesIn(Uint8Array.of(9, 0, 1))).toThrow(refusal);
  expect(() => directoryEntriesIn(Uint8Array.of(1, 0, 1))).toThrow(refusal);
});
