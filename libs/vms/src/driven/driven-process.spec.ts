import { VirtualCluster, VirtualProcess } from '@vaxcluster/sim';
import { SS, STATE } from '../defs';

function start(options = {}) {
  const cluster = new VirtualCluster({ hasCi: false });
  cluster.powerOn('ALPHA');
  return { cluster, process: new VirtualProcess(cluster, 'ALPHA', options) };
}

describe.each(['user', 'supervisor', 'executive', 'kernel'])(
  'a driven process in %s mode',
  (accessMode) => {
    it('calls services, and hibernates between orders', () => {
      const { cluster, process } = start({ accessMode });
      expect(process.call('SYS$SETEF', 5)).toBe(SS.WASCLR);
      expect(process.call('SYS$SETEF', 5)).toBe(SS.WASSET);
      cluster.run(10);
      expect(process.driven.pcb?.state).toBe(STATE.HIB);
    });

    it('outlives its images, until it is deleted', () => {
      const onDeleted = jest.fn();
      const { process } = start({ accessMode, onDeleted });
      for (const name of ['ONE', 'TWO', 'THREE']) {
        process.exitImage();
        expect(process.call('SYS$SETPRN', name)).toBe(SS.NORMAL);
        expect(process.driven.pcb?.name).toBe(name);
      }
      process.delete();
      expect(onDeleted).toHaveBeenCalledTimes(1);
      expect(() => process.call('SYS$SETEF', 5)).toThrow('the process is gone');
    });
  },
);

it('has only the privileges that it is given', () => {
  const { process } = start({ privileges: ['TMPMBX'] });
  expect(process.call('SYS$CMKRNL', 0, 0)).toBe(SS.NOPRIV);
});

it('refuses an unknown routine and an oversized value block before anything runs', () => {
  const { process } = start();
  expect(() => process.call('SYS$NOTHING')).toThrow('there is no routine SYS$NOTHING');
  expect(() => process.enq('A', 'EX', { value: 'x'.repeat(17) })).toThrow('holds 16 bytes, not 17');
});

it('hears of grants, blocking ASTs and values from another node', () => {
  const cluster = new VirtualCluster();
  cluster.boot('ALPHA', 'BETA', 'GAMMA');
  const held = new VirtualProcess(cluster, 'ALPHA').enq('FILE_1', 'EX', { blocking: true });
  const wanted = new VirtualProcess(cluster, 'BETA').enq('FILE_1', 'PR', { flags: ['VALBLK'] });
  cluster.run(1);
  expect([held.asts, wanted.status]).toEqual([['NORMAL', 'BLOCKING'], 'PENDING']);
  held.deq({ value: 'done' });
  cluster.run(1);
  expect([wanted.mode, wanted.value]).toEqual(['PR', 'done']);
});

it('uses its status blocks again, and says when an inner mode has no more', () => {
  const { process } = start({ accessMode: 'supervisor' });
  const locks = Array.from({ length: 171 }, () => process.enq('A', 'NL'));
  expect(locks.slice(-2).map(({ returned }) => returned)).toEqual(['NORMAL', 'INSFMEM']);
  locks[0].deq();
  expect(process.enq('A', 'NL').mode).toBe('NL');
});
