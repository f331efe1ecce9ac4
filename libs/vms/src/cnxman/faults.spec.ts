// Every test here also runs under the rig's own checks: one view for each epoch, and no process
// on any node that a view has left behind.
import { DiskError } from '../host';
import { decodePacket } from '.';
import { namesFor, Rig, THREE } from './testing/rig';
import { runStorm } from './testing/storm';

const FIVE = namesFor(5);
const everything = (rig: Rig) => rig.machines.map(({ name }) => rig.printed(name)).join('');
const isolateAll = (rig: Rig, names: string[]) =>
  rig.fault({ kind: 'partition', groups: names.map((name) => [name]) });

/** Acts once, just as `from` sends its first message of this type to `to`. */
function ambush(rig: Rig, from: string, to: string, type: string, act: () => void) {
  const stop = rig.tap(({ source, destination, bytes }) => {
    if (source !== rig.roster.portOf(from) || destination !== rig.roster.portOf(to)) return;
    const messages = decodePacket(bytes)?.messages ?? [];
    if (!messages.some((each) => each.facility === 'cnxman' && each.message.type === type)) return;
    stop();
    rig.after(0, act);
  });
}

describe('the loser stops first', () => {
  test('a node that is cut off blocks, says so, and comes back only by CLUEXIT', () => {
    const rig = Rig.booted();
    rig.fault({ kind: 'partition', groups: [['ALPHA'], ['BETA', 'GAMMA']] });
    rig.becomes(['BETA', 'GAMMA']);
    expect(rig.printed('ALPHA')).toContain('%CNXMAN,  Quorum lost, blocking activity');
    rig.run(20_000);
    expect(rig.membersOf('ALPHA')).toEqual(THREE);
    rig.fault({ kind: 'heal' });
    rig.becomes(THREE);
    expect(rig.printed('ALPHA')).toContain('CLUEXIT, Node voluntarily exiting VAXcluster');
    expect(rig.printed('ALPHA')).not.toContain('Quorum regained');
  });

  test('the packets that waited out a pause renew nothing', () => {
    const rig = Rig.booted();
    rig.pause('ALPHA');
    rig.run(1000);
    rig.fault({ kind: 'partition', groups: [['ALPHA'], ['BETA', 'GAMMA']] });
    rig.becomes(['BETA', 'GAMMA']);
    rig.resume('ALPHA');
    rig.run(1000);
    expect(rig.status('ALPHA')).toMatchObject({ isMember: true, hasQuorum: false });
  });

  test('a removed node leaves on hearing the others, even if they cannot hear it', () => {
    const rig = Rig.booted();
    for (const to of ['BETA', 'GAMMA']) rig.fault({ kind: 'cut', from: 'ALPHA', to });
    rig.becomes(['BETA', 'GAMMA']);
    rig.run(100);
    expect(rig.printed('ALPHA')).toContain('CLUEXIT');
  });

  test('a node that still reaches a quorum is fenced, and waited out, before it is removed', () => {
    const rig = Rig.booted();
    rig.fault({ kind: 'cut', from: 'ALPHA', to: 'GAMMA' });
    rig.run(4000);
    expect(rig.status('GAMMA')?.hasQuorum).toBe(true);
    expect(rig.printed('ALPHA')).toContain('Proposing reconfiguration');
    rig.becomes(['ALPHA', 'BETA'], 2000);
  });
});

test('every survivor tells a failure in the same order, whichever timed out first', () => {
  for (const deafFirst of ['ALPHA', 'BETA']) {
    const rig = Rig.booted();
    rig.fault({ kind: 'cut', from: 'GAMMA', to: deafFirst });
    rig.run(500);
    rig.kill('GAMMA');
    rig.becomes(['ALPHA', 'BETA']);
    const firstWords = (name: string) => rig.printed(name).match(/(?<=%CNXMAN, {2})\S+/g);
    expect(firstWords('ALPHA')).toEqual([
      'Lost',
      'Timed-out',
      'Proposing',
      'Removed',
      'Completing',
    ]);
    expect(firstWords('BETA')).toEqual(['Lost', 'Timed-out', 'Removed']);
  }
});

describe('the surviving subset', () => {
  test('votes count for more than nodes', () => {
    const rig = new Rig({ parameters: { QUORUM: 4 } });
    rig.sysgen('N4', { VOTES: 3 });
    rig.boot(...FIVE);
    for (const to of ['N0', 'N1']) rig.fault({ kind: 'cut', from: 'N4', to });
    rig.becomes(['N2', 'N3', 'N4']);
    expect(rig.status('N4')?.votes).toBe(5);
  });

  test('one node goes rather than the two that cannot reach it, whatever its system ID', () => {
    const rig = Rig.booted(FIVE);
    for (const from of ['N3', 'N4']) rig.fault({ kind: 'cut', from, to: 'N0' });
    rig.becomes(FIVE.slice(1));
    expect(rig.printed('N1')).toContain('Completing');
  });

  test('an even split leaves both halves blocked and whole', () => {
    const four = namesFor(4);
    const rig = Rig.booted(four);
    rig.fault({ kind: 'partition', groups: [four.slice(0, 2), four.slice(2)] });
    rig.run(15_000);
    expect(four.map((name) => rig.status(name)?.hasQuorum)).toEqual([false, false, false, false]);
    rig.fault({ kind: 'heal' });
    rig.becomes(four, 1000);
    expect(everything(rig)).not.toMatch(/Removed|CLUEXIT/);
  });
});

describe('nobody is removed for', () => {
  const expectNoTransition = (rig: Rig, names = THREE) => {
    rig.run(5000);
    expect(rig.isCluster(names)).toBe(true);
    expect(everything(rig)).not.toMatch(/Proposing|CLUEXIT/);
  };

  test.each([1000, 2900, 3200, 60_000])('an outage of the whole CI for %d ms', (outageMs) => {
    const rig = Rig.booted();
    isolateAll(rig, THREE);
    rig.run(outageMs);
    rig.fault({ kind: 'heal' });
    expectNoTransition(rig);
  });

  test('being the last to come back after such an outage', () => {
    const rig = Rig.booted();
    isolateAll(rig, THREE);
    rig.run(10_000);
    rig.fault({ kind: 'heal' });
    rig.fault({ kind: 'partition', groups: [['ALPHA'], ['BETA', 'GAMMA']] });
    rig.run(2500);
    expect(rig.printed('BETA')).toContain('Quorum regained, resuming activity');
    rig.fault({ kind: 'heal' });
    expectNoTransition(rig);
  });

  test('a pause shorter than RECNXINTERVAL', () => {
    const rig = Rig.booted();
    rig.pause('BETA');
    rig.run(2400);
    rig.resume('BETA');
    expectNoTransition(rig);
    expect(rig.printed('ALPHA')).toContain('Re-established connection to system BETA');
  });

  test('the silence that a node with a majority of the votes slept through', () => {
    const rig = new Rig();
    rig.sysgen('ALPHA', { VOTES: 3 });
    rig.boot(...THREE);
    THREE.forEach((name) => rig.takeConsole(name));
    rig.pause('ALPHA');
    isolateAll(rig, THREE);
    rig.run(10_000);
    rig.resume('ALPHA');
    rig.run(500);
    rig.fault({ kind: 'heal' });
    expectNoTransition(rig);
  });

  test.each([
    [{ kind: 'drop', percent: 30 }],
    [{ kind: 'delay', ms: 700 }],
    [{ kind: 'delay', ms: 8000 }],
    [{ kind: 'jitter', ms: 1500 }],
  ] as const)('%j', (fault) => {
    const rig = Rig.booted(FIVE);
    rig.fault(fault);
    rig.run(60_000);
    rig.fault({ kind: 'heal' });
    expectNoTransition(rig, FIVE);
  });
});

describe('a coordinator that dies', () => {
  const REST = ['N1', 'N2', 'N3'];

  test('before proposing is removed along with the node that it meant to remove', () => {
    const rig = Rig.booted(FIVE);
    ambush(rig, 'N0', 'N1', 'lock', () => rig.kill('N0'));
    rig.kill('N4');
    rig.becomes(REST);
    expect(rig.printed('N1').match(/Completing/g)).toHaveLength(1);
  });

  test('in phase 1 has its proposal finished, and is then removed', () => {
    const rig = Rig.booted(FIVE);
    ambush(rig, 'N0', 'N1', 'propose', () => rig.kill('N0'));
    rig.kill('N4');
    rig.becomes(REST);
    expect(rig.printed('N1').match(/Removed.*|Completing/g)).toEqual([
      'Removed from VAXcluster system N4',
      'Completing',
      'Removed from VAXcluster system N0',
      'Completing',
    ]);
  });

  test('in phase 2, having told one member, has told them all', () => {
    const rig = Rig.booted(FIVE);
    ambush(rig, 'N0', 'N3', 'commit', () => {
      for (const to of ['N1', 'N2']) rig.fault({ kind: 'cut', from: 'N0', to });
      rig.kill('N0');
    });
    rig.kill('N4');
    rig.timeUntil(() => rig.membersOf('N3').length === 4);
    rig.run(10);
    expect(rig.membersOf('N1')).toEqual(['N0', ...REST]);
    rig.becomes(REST);
  });

  test('in phase 2, having told nobody, leaves no second view of that epoch', () => {
    const rig = Rig.booted(FIVE);
    ambush(rig, 'N0', 'N1', 'commit', () => {
      rig.fault({ kind: 'partition', groups: [['N0'], REST] });
      rig.disk.remove(['CLUSTER.DAT']);
    });
    rig.kill('N4');
    rig.becomes(REST);
    expect(rig.membersOf('N0')).toEqual(['N0', ...REST]);
  });

  test('while adding a node makes that node CLUEXIT, and it joins after rebooting', () => {
    const rig = Rig.booted();
    ambush(rig, 'ALPHA', 'DELTA', 'propose', () => rig.kill('ALPHA'));
    rig.powerOn('DELTA');
    rig.becomes(['BETA', 'GAMMA', 'DELTA']);
    expect(rig.printed('DELTA')).toContain('CLUEXIT');
  });

  test('is not the only way to fail: losing a participant aborts, and the lock manager resumes', () => {
    const rig = Rig.booted(FIVE);
    const client = rig.listen('N1');
    ambush(rig, 'N0', 'N3', 'propose', () => rig.kill('N3'));
    rig.kill('N4');
    rig.becomes(['N0', 'N1', 'N2']);
    expect(rig.printed('N0')).toContain('Aborting VAXcluster state transition');
    expect(client.calls).toEqual(['stall', 'resume', 'stall', 'rebuild']);
  });
});

describe('a quorum disk', () => {
  const PAIR = ['ALPHA', 'BETA'];
  const parameters = { DISK_QUORUM: 'DUA0', QUORUM: 2 };

  test('lets one of two nodes run on, without a pause', () => {
    const rig = Rig.booted(PAIR, { parameters });
    expect(rig.status('BETA')).toMatchObject({ votes: 3, diskVotes: 1, quorum: 2 });
    rig.kill('ALPHA');
    rig.becomes(['BETA'], 6000);
    expect(rig.printed('BETA')).not.toContain('Quorum lost');
    rig.powerOn('ALPHA');
    rig.becomes(PAIR, 1000);
  });

  test('goes to one side of a partition, and keeps the other from forming a cluster', () => {
    const rig = Rig.booted(PAIR, { parameters });
    isolateAll(rig, PAIR);
    rig.run(40_000);
    expect(PAIR.filter((name) => rig.status(name)?.isMember)).toHaveLength(1);
    expect(everything(rig).match(/CLUEXIT/g)).toHaveLength(1);
    rig.fault({ kind: 'heal' });
    rig.becomes(PAIR, 1000);
  });

  test('lets exactly one of two nodes that cannot see each other form a cluster', () => {
    const rig = new Rig({ parameters });
    rig.powerOn(...PAIR);
    isolateAll(rig, PAIR);
    rig.run(30_000);
    expect(PAIR.filter((name) => rig.status(name)?.hasQuorum)).toHaveLength(1);
    expect(rig.printed('ALPHA')).toContain('Established "connection" to quorum disk');
  });

  test('stops counting while it cannot be read', () => {
    const rig = Rig.booted(PAIR, { parameters });
    rig.shutdown('ALPHA');
    rig.becomes(['BETA']);
    const broken = jest.spyOn(rig.disk, 'read').mockImplementation(() => {
      throw new DiskError('failed', 'the drive is offline');
    });
    rig.run(4000);
    expect(rig.printed('BETA')).toMatch(/Lost "connection" to quorum disk[^]*Quorum lost/);
    broken.mockRestore();
    rig.becomes(['BETA'], 1000);
  });

  test('counts only if every member names it', () => {
    const rig = new Rig({ parameters });
    rig.sysgen('BETA', { DISK_QUORUM: '' });
    rig.boot(...PAIR);
    expect(rig.status('ALPHA')).toMatchObject({ votes: 2, diskVotes: 0 });
  });
});

test('of two clusters that both have quorum, the younger leaves', () => {
  const rig = Rig.booted(['ALPHA', 'BETA', 'GAMMA', 'DELTA']);
  rig.shutdown('DELTA');
  rig.fault({ kind: 'partition', groups: [THREE, ['DELTA']] });
  rig.sysgen('DELTA', { QUORUM: 1 });
  rig.isSplitExpected = true;
  rig.boot('DELTA');
  rig.fault({ kind: 'heal' });
  rig.becomes([...THREE, 'DELTA']);
  expect(rig.printed('DELTA')).toMatch(/Detected member of another VAXcluster[^]*CLUEXIT/);
  expect(THREE.map((name) => rig.printed(name)).join()).not.toContain('CLUEXIT');
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('storm %d ends with every node in one cluster', (seed) => {
  const rig = runStorm(seed, 6);
  expect(rig.isCluster([...rig.roster.names])).toBe(true);
});
