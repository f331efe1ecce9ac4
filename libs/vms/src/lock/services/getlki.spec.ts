import type { VirtualProcess } from '@vaxcluster/sim';
import { Mode } from '@vaxcluster/vax';
import { type GetlkiReply, LKI, type LockItem, SS, textOf } from '@vaxcluster/vms';
import { MODE_NAMES } from '../modes';
import { LockCluster } from '../testing/lock-cluster';

const longs = (bytes: Uint8Array): number[] => [...new Uint32Array(bytes.slice().buffer)];

function entriesOf(list: Uint8Array) {
  return Array.from({ length: list.length / 24 }, (_, n) => {
    const entry = list.slice(24 * n, 24 * n + 24);
    const [masterId, pid, masterCsid, , id, csid] = longs(entry);
    return {
      masterId,
      pid,
      masterCsid,
      id,
      csid,
      wants: MODE_NAMES[entry[12]],
      queue: (entry[14] << 24) >> 24,
    };
  });
}

describe('$GETLKI', () => {
  let cluster: LockCluster;
  let name: string;
  let onA: VirtualProcess;
  let onB: VirtualProcess;
  const csidOf = (node: string): number => cluster.database(node).link.localCsid;

  beforeEach(() => {
    cluster = new LockCluster(['A', 'B', 'C']);
    name = cluster.nameAt('A');
    [onA, onB] = [cluster.process('A'), cluster.process('B')];
  });

  it('describes a process copy without sending anything', () => {
    onA.enq(name, 'CR');
    const parent = onB.enq(name, 'PR').convert('EX');
    const child = onB.enq('CHILD', 'NL', { parent });
    cluster.said();
    const item = (id: number, code: LockItem) => onB.getlki(id, code).values[0];
    const number = (id: number, code: LockItem) => longs(item(id, code))[0];

    expect([...item(parent.id, 'STATE')]).toEqual([5, 3, 0]);
    expect(textOf(item(child.id, 'RESNAM'))).toBe('CHILD');
    expect(number(child.id, 'PID')).toBe(onB.driven.pcb?.extendedPid);
    expect(number(child.id, 'PARENT')).toBe(parent.id);
    expect(number(parent.id, 'LCKREFCNT')).toBe(1);
    expect(number(parent.id, 'SYSTEM')).toBe(csidOf('A'));
    expect(number(parent.id, 'NAMSPACE')).toBe(0x30001);
    expect(number(parent.id, 'REMLKID')).toBe(cluster.resource('A', name)?.converting[0].id);
    expect(cluster.said()).toEqual([]);
  });

  it('asks the master for the value, the counts and the lists', () => {
    const holder = onA.enq(name, 'EX').convert('PR', { flags: ['VALBLK'], value: 'seen' });
    onA.enq('CHILD', 'NL', { parent: holder });
    const asker = onB.enq(name, 'PW');
    const [reader] = [cluster.process('C').enq(name, 'PR'), cluster.process('C').enq(name, 'CR')];
    const { values } = onB.getlki(
      asker.id,
      'VALBLK',
      'LCKCOUNT',
      'RSBREFCNT',
      'LOCKS',
      'BLOCKING',
      'BLOCKEDBY',
    );

    expect(textOf(values[0])).toBe('seen'.padEnd(16, '\0'));
    expect([longs(values[1]), longs(values[2])]).toEqual([[1], [1]]);
    expect(entriesOf(values[3]).map(({ wants, queue }) => `${wants} ${queue}`)).toEqual([
      'PR 1',
      'PW -1',
      'PR -1',
      'CR -1',
    ]);
    expect(entriesOf(values[4])).toMatchObject([
      { id: holder.id, pid: onA.driven.pcb?.extendedPid },
    ]);
    expect(entriesOf(values[5])).toMatchObject([
      { id: reader.id, csid: csidOf('C'), masterCsid: csidOf('A') },
    ]);
  });

  it('returns a long list from another node whole, or says that it is cut short', () => {
    for (let count = 0; count < 319; count++) onA.driven.enq({ name, mode: 'NL' });
    cluster.run(100);
    const { id } = onB.enq(name, 'NL');
    const { pool, memory } = cluster.exec('B');
    const kernel = cluster.process('B', { accessMode: 'kernel' });
    const [buffer, length] = [pool.allocateTable(10_000), pool.allocateTable(4)];
    const lengthFor = (room: number, code: number = LKI.LOCKS): number => {
      const list = new Uint8Array(Uint32Array.of((code << 16) | room, buffer, length, 0).buffer);
      const status = kernel.call(
        'SYS$GETLKIW',
        0,
        new Uint8Array(Uint32Array.of(id).buffer),
        list,
        0,
        0,
        0,
        0,
      );
      return status === SS.NORMAL ? memory.readLong(length) : status;
    };
    expect(lengthFor(10_000)).toBe(0x180000 + 320 * 24);
    expect(memory.readLong(buffer + 319 * 24)).toBe(0x10001);
    expect(lengthFor(50)).toBe(0x80180000 + 48);
    expect(lengthFor(4, 999)).toBe(SS.BADPARAM);
  });

  it('asks the new master if the old one dies', () => {
    onA.enq(name, 'EX');
    const { id } = onB.enq(name, 'PR');
    cluster.kill('A');
    expect(entriesOf(onB.getlki(id, 'LOCKS').values[0])).toMatchObject([
      { id, queue: 1, masterCsid: csidOf('B') },
    ]);
  });

  it('guards inner modes, other groups and system-wide names, and a scan passes over them', () => {
    const ids = [
      cluster.process('A', { accessMode: 'supervisor' }).enq('INNER', 'NL'),
      cluster.process('A', { uic: 0x20001 }).enq('FOREIGN', 'NL', { accessMode: Mode.user }),
      onA.enq('WIDE', 'NL', { flags: ['SYSTEM'] }),
      onA.enq('OURS', 'NL'),
    ].map(({ id }) => id);
    const plain = cluster.process('A', { privileges: [] });
    expect([...ids, 0x12345].map((id) => plain.getlki(id, 'PID').status)).toEqual([
      SS.IVMODE,
      SS.NOWORLD,
      SS.NOSYSLCK,
      SS.NORMAL,
      SS.IVLOCKID,
    ]);

    const scan = (process: VirtualProcess, context: number): string[] => {
      const reply: GetlkiReply = process.getlki(context, 'RESNAM');
      return reply.status === SS.NOMORELOCK
        ? []
        : [textOf(reply.values[0]), ...scan(process, reply.context)];
    };
    expect(scan(plain, 0)).toEqual(['OURS']);
    expect(scan(onA, -1)).toEqual(['FOREIGN', 'WIDE', 'OURS']);
  });
});
