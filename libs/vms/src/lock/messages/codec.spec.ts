import fc from 'fast-check';
import { receive } from '../receive';
import { LockCluster } from '../testing/lock-cluster';
import { decodeLockMessage, encodeLockMessage } from './codec';
import { describeLockMessage } from './describe';
import { FORMATS, type LockMessage } from './formats';

const REQUEST: LockMessage = {
  kind: 'request',
  lockId: 0x10002,
  parentId: 0,
  name: 'A\x07',
  group: 1,
  accessMode: 3,
  mode: 5,
  flags: 4,
  wantsBlockingAst: true,
  extendedPid: 0x20200084,
  deadlockPriority: 0,
};

describe('a lock message', () => {
  it('is its code and its fields, little-endian', () => {
    const bytes = encodeLockMessage(REQUEST);
    expect(Buffer.from(bytes).toString('hex')).toBe(
      '02' + '02000100' + '00000000' + '014107' + '010003' + '05040001' + '84002020' + '00000000',
    );
    expect(decodeLockMessage(bytes)).toEqual(REQUEST);
    expect(describeLockMessage(REQUEST)).toBe('may I lock A. in EX?');
  });

  it('is malformed if it is cut short, runs on, or has a field out of range', () => {
    const bytes = encodeLockMessage(REQUEST);
    for (let length = 0; length < bytes.length; length++) {
      expect(decodeLockMessage(bytes.subarray(0, length))).toBeUndefined();
    }
    expect(decodeLockMessage(Uint8Array.of(...bytes, 0))).toBeUndefined();
    expect(decodeLockMessage(encodeLockMessage({ ...REQUEST, mode: 6 }))).toBeUndefined();
    expect(decodeLockMessage(Uint8Array.of(255))).toBeUndefined();
  });

  it('that decodes has a sentence and the same bytes again, and none upsets a node', () => {
    const cluster = new LockCluster(['A', 'B']);
    const holder = cluster.process('A').enq('HELD', 'EX');
    const sender = cluster.database('B').link.localCsid;
    const codes = Object.values(FORMATS).map(([code]) => code);
    const smallBytes = fc.array(fc.constantFrom(0, 0, 0, 1), { minLength: 80, maxLength: 80 });
    const kinds = new Set<string>();
    const isHarmless = fc.property(fc.constantFrom(...codes), smallBytes, (code, body) => {
      for (let length = 0; length <= body.length; length++) {
        const bytes = Uint8Array.of(code, ...body.slice(0, length));
        const message = decodeLockMessage(bytes);
        const { badMessages } = cluster.database('A').counters;
        receive(cluster.database('A'), sender, bytes);
        if (!message) {
          if (cluster.database('A').counters.badMessages !== badMessages + 1) return false;
          continue;
        }
        kinds.add(message.kind);
        expect(encodeLockMessage(message)).toEqual(bytes);
        expect(describeLockMessage(message)).not.toMatch(/undefined|NaN/);
      }
      return true;
    });
    fc.assert(isHarmless, { seed: 1984, numRuns: 300 });
    expect(kinds.size).toBe(codes.length);
    cluster.settle();
    expect([holder.deq(), cluster.node('B').state]).toEqual(['NORMAL', 'running']);
  });
});
