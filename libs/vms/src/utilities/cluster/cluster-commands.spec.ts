import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { Rig, THREE } from '../../cnxman/testing/rig';

test('SHOW CLUSTER lists the members, and marks one whose connection is broken', () => {
  const rig = Rig.booted();
  const terminal = new VirtualTerminal(rig, 'BETA');
  rig.kill('GAMMA');
  rig.run(2000);
  const [title, ...table] = terminal.command('SHOW CLUSTER').trim().split('\n');
  expect(title).toMatch(
    /^View of Cluster from system ID 1026 {2}node: BETA +2-MAR-1987 09:00:0\d$/,
  );
  expect(title).toHaveLength(79);
  expect(table).toEqual([
    '+-----------------------------+',
    '|      SYSTEMS      | MEMBERS |',
    '|-------------------+---------|',
    '|  NODE  | SOFTWARE |  STATUS |',
    '|--------+----------+---------|',
    '| ALPHA  | VMS V4.0 | MEMBER  |',
    '| BETA   | VMS V4.0 | MEMBER  |',
    '| GAMMA  | VMS V4.0 | BRK_MEM |',
    '+--------+----------+---------+',
  ]);
});

test('SHOW CLUSTER/FULL adds CSIDs, paths and quorum, within 80 columns', () => {
  const rig = Rig.booted();
  rig.fault({ kind: 'path', path: 0, isUp: false });
  rig.run(2500);
  const text = new VirtualTerminal(rig, 'ALPHA').command('SHOW CLUSTER/FULL');
  expect(text).toContain(
    '| BETA   | VMS V4.0 |   1026 | 00010002 |     1 | MEMBER  |     1 | BAD | GOOD |',
  );
  expect(text).toContain('|         2 |        3 |          0 |          3 |');
  expect(Math.max(...text.split('\n').map((line) => line.length))).toBeLessThanOrEqual(80);
});

test('SHOW CLUSTER/CONTINUOUS shows each change once', () => {
  const rig = Rig.booted();
  const terminal = new VirtualTerminal(rig, 'ALPHA');
  terminal.type('SHOW CLUSTER/CONTINUOUS');
  rig.run(3500);
  rig.shutdown('GAMMA');
  rig.run(3000);
  const views = terminal.text.split('View of Cluster').slice(1);
  expect(views.map((view) => view.includes('GAMMA'))).toEqual([true, false]);
});

test.each([
  ['=3', 3],
  ['=9', 3],
  ['=1', 2],
  ['', 2],
])('SET CLUSTER/QUORUM%s gives three votes a quorum of %d', (value, quorum) => {
  const rig = Rig.booted(THREE, { parameters: { QUORUM: quorum === 2 ? 3 : 2 } });
  expect(new VirtualTerminal(rig, 'GAMMA').command(`SET CLUSTER/QUORUM${value}`).trim()).toBe('');
  expect(THREE.map((name) => rig.status(name)?.quorum)).toEqual([quorum, quorum, quorum]);
  expect(rig.printed('GAMMA')).toContain('Proposing modification of quorum');
});

test('SET CLUSTER says why it will not act', () => {
  const student = new VirtualTerminal(Rig.booted(), 'ALPHA', 'STUDENT');
  expect(student.command('SET CLUSTER/QUORUM=3')).toContain('NOOPER');
  expect(student.command('SET CLUSTER/QUORUM=0')).toContain('IVVALU');
  expect(student.command('SET CLUSTER')).toContain('NOQUAL');

  const alone = new VirtualCluster({ hasCi: false });
  alone.boot('ALPHA');
  expect(new VirtualTerminal(alone, 'ALPHA').command('SET CLUSTER/QUORUM')).toContain('NOCLUSTER');
});
