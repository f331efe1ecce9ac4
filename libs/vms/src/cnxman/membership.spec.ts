import { MemoryDisk } from '../disk';
import { namesFor, Rig, THREE } from './testing/rig';

const cnxman = (lines: string[]) =>
  lines.filter((line) => line.startsWith('%CNXMAN,  ')).map((line) => line.slice(10));

describe('formation', () => {
  test('nodes booted together form one cluster at once, with CSIDs in system ID order', () => {
    const rig = new Rig();
    rig.sysgen('ALPHA', { SCSSYSTEMID: 2000 });
    rig.powerOn(...THREE);
    expect(rig.becomes(THREE)).toBeLessThan(300);
    expect(THREE.map((name) => rig.status(name)?.localCsid)).toEqual([0x10003, 0x10001, 0x10002]);
    const lines = rig.takeConsole('BETA');
    expect(lines[1]).toBe('waiting to form or join VAXcluster');
    expect(cnxman(lines).slice(-3)).toEqual([
      'Proposing formation of a VAXcluster',
      'Now a VAXcluster member -- system BETA',
      'Completing VAXcluster state transition',
    ]);
  });

  test.each([1, 2, 16])('a cluster may have %d nodes', (count) => {
    const rig = Rig.booted(namesFor(count));
    expect(rig.isCluster(namesFor(count))).toBe(true);
    expect(rig.status('N0')).toMatchObject({ votes: count, quorum: Math.floor(count / 2) + 1 });
  });

  test('a node waits, running nothing, until there is quorum', () => {
    const rig = new Rig({ parameters: { EXPECTED_VOTES: 3 } });
    rig.powerOn('ALPHA');
    rig.run(10_000);
    expect(rig.status('ALPHA')).toMatchObject({ isMember: false, hasQuorum: false, quorum: 2 });
    expect(rig.node('ALPHA').acceptsLogins).toBe(false);
    rig.powerOn('BETA');
    expect(rig.becomes(['ALPHA', 'BETA'])).toBeLessThan(300);
  });

  test('a voteless node founds nothing, joins afterwards, and stops when the voter dies', () => {
    const rig = new Rig({ parameters: { QUORUM: 1 } });
    rig.sysgen('ALPHA', { VOTES: 0 });
    rig.powerOn('ALPHA', 'BETA');
    rig.becomes(['ALPHA', 'BETA']);
    expect(rig.printed('BETA')).toContain('Proposing addition of system ALPHA');
    rig.kill('BETA');
    rig.run(5000);
    expect(rig.status('ALPHA')?.hasQuorum).toBe(false);
  });

  test('a node whose first slice comes late still boots', () => {
    const rig = new Rig();
    rig.powerOn('ALPHA');
    rig.pause('ALPHA');
    rig.run(50);
    rig.resume('ALPHA');
    expect(rig.becomes(['ALPHA'])).toBeLessThan(300);
  });

  test('when all reboot, they form again without waiting', () => {
    const rig = Rig.booted();
    for (const name of THREE) rig.kill(name);
    rig.powerOn(...THREE);
    expect(rig.becomes(THREE)).toBeLessThan(300);
  });

  test('a rebooted majority waits for an unseen member to stop, which later leaves', () => {
    const rig = Rig.booted();
    rig.fault({ kind: 'partition', groups: [['ALPHA', 'BETA'], ['GAMMA']] });
    rig.kill('ALPHA');
    rig.kill('BETA');
    rig.powerOn('ALPHA', 'BETA');
    expect(rig.becomes(['ALPHA', 'BETA'])).toBeGreaterThan(2250);
    rig.fault({ kind: 'heal' });
    rig.becomes(THREE);
    expect(rig.printed('GAMMA')).toContain('CLUEXIT');
    expect(rig.printed('ALPHA') + rig.printed('BETA')).not.toContain('CLUEXIT');
  });

  test('a damaged CLUSTER.DAT only makes formation wait', () => {
    const disk = new MemoryDisk({ nowMs: () => 0 });
    disk.write(['CLUSTER.DAT'], Uint8Array.of(9, 9, 9, 9, 9, 9));
    const rig = new Rig({ disk });
    rig.powerOn(...THREE);
    expect(rig.becomes(THREE)).toBeGreaterThan(2250);
  });
});

describe('joining', () => {
  test('the member with the lowest system ID adds the newcomer, and quorum rises', () => {
    const rig = Rig.booted();
    rig.boot('DELTA');
    expect(cnxman(rig.takeConsole('ALPHA')).slice(2)).toEqual([
      'Received VAXcluster membership request from system DELTA',
      'Proposing addition of system DELTA',
      'Completing VAXcluster state transition',
    ]);
    expect(rig.printed('DELTA')).toContain('Sending VAXcluster membership request to system ALPHA');
    expect(rig.status('DELTA')).toMatchObject({ localCsid: 0x10004, votes: 4, quorum: 3 });
    const pids = rig
      .node('DELTA')
      .executive!.processes.all()
      .map((pcb) => pcb.extendedPid >>> 21);
    expect(new Set(pids)).toEqual(new Set([0x104]));
  });

  test('a node that some member cannot reach is not admitted until it can', () => {
    const rig = Rig.booted([...THREE, 'DELTA']);
    rig.shutdown('DELTA');
    rig.fault({ kind: 'cut', from: 'GAMMA', to: 'DELTA' });
    rig.powerOn('DELTA');
    rig.run(8000);
    expect(rig.isCluster(THREE)).toBe(true);
    rig.fault({ kind: 'heal' });
    expect(rig.becomes([...THREE, 'DELTA'])).toBeLessThan(1000);
  });

  test('a node that would cost the cluster its quorum is not admitted', () => {
    const rig = Rig.booted();
    rig.sysgen('DELTA', { QUORUM: 6 });
    rig.powerOn('DELTA', 'EPSLON');
    rig.run(5000);
    expect(rig.isCluster([...THREE, 'EPSLON'])).toBe(true);
    expect(rig.status('ALPHA')?.nonMembers).toMatchObject([{ name: 'DELTA', status: 'NEW' }]);
  });

  test.each([
    [{ SCSNODE: 'BETA' }, 'both have SCSNODE BETA'],
    [{ SCSSYSTEMID: 1026 }, 'both have SCSSYSTEMID 1026'],
  ])('a duplicate (%j) is refused with a message', (settings, message) => {
    const rig = Rig.booted();
    rig.sysgen('DELTA', { ...settings, QUORUM: 1 });
    rig.powerOn('DELTA');
    rig.run(8000);
    expect(rig.isCluster(THREE)).toBe(true);
    expect(rig.status('DELTA')?.isMember).toBe(false);
    for (const name of ['ALPHA', 'DELTA']) {
      expect(rig.printed(name)).toContain('%PAA0, Remote System Conflicts with Known System');
      expect(rig.printed(name)).toContain(message);
    }
  });

  test('a node that reboots within RECNXINTERVAL is removed and added, with a new CSID', () => {
    const rig = Rig.booted();
    rig.kill('ALPHA');
    rig.powerOn('ALPHA');
    expect(rig.becomes(THREE)).toBeLessThan(1500);
    expect(rig.status('ALPHA')?.localCsid).toBe(0x10004);
    expect(rig.printed('GAMMA')).toContain('Removed from VAXcluster system ALPHA');
  });

  test('a lone survivor regains quorum when one of the dead comes back', () => {
    const rig = Rig.booted();
    rig.kill('ALPHA');
    rig.kill('BETA');
    rig.run(10_000);
    expect(rig.membersOf('GAMMA')).toEqual(THREE);
    rig.powerOn('ALPHA');
    rig.becomes(['ALPHA', 'GAMMA'], 4000);
    expect(rig.status('GAMMA')?.localCsid).toBe(0x10003);
    expect(rig.printed('GAMMA')).toContain('Quorum regained, resuming activity');
  });

  test('a removed node cannot regain quorum from one that has forgotten removing it', () => {
    const rig = Rig.booted();
    rig.fault({ kind: 'partition', groups: [['ALPHA', 'BETA'], ['GAMMA']] });
    rig.becomes(['ALPHA', 'BETA']);
    rig.kill('ALPHA');
    rig.kill('BETA');
    rig.fault({ kind: 'heal' });
    rig.powerOn('ALPHA');
    rig.becomes(['ALPHA', 'GAMMA']);
    expect(rig.printed('GAMMA')).toContain('CLUEXIT');
  });
});

describe('leaving', () => {
  test.each([1, 3, 10])('a killed node is removed after a RECNXINTERVAL of %d s', (seconds) => {
    const rig = Rig.booted(THREE, { parameters: { RECNXINTERVAL: seconds } });
    rig.kill('ALPHA');
    const tookMs = rig.becomes(['BETA', 'GAMMA']);
    expect(tookMs).toBeGreaterThan(seconds * 1000 - 300);
    expect(tookMs).toBeLessThan(seconds * 1000 + 100);
    expect(rig.takeConsole('BETA')).toEqual([
      '%PAA0, Port has Closed Virtual Circuit - REMOTE PORT   0',
      '%CNXMAN,  Lost connection to system ALPHA',
      '%CNXMAN,  Timed-out lost connection to system ALPHA',
      '%CNXMAN,  Proposing reconfiguration of the VAXcluster',
      '%CNXMAN,  Removed from VAXcluster system ALPHA',
      '%CNXMAN,  Completing VAXcluster state transition',
    ]);
  });

  test('a last gasp skips the wait, even if quorum goes with it', () => {
    const rig = Rig.booted();
    rig.shutdown('GAMMA');
    expect(rig.becomes(['ALPHA', 'BETA'])).toBeLessThan(50);
    rig.takeConsole('ALPHA');
    rig.shutdown('BETA');
    rig.run(50);
    expect(cnxman(rig.takeConsole('ALPHA')).slice(-3)).toEqual([
      'Removed from VAXcluster system BETA',
      'Quorum lost, blocking activity',
      'Completing VAXcluster state transition',
    ]);
  });

  test('a bugcheck sends a last gasp too', () => {
    const rig = Rig.booted();
    const exec = rig.node('ALPHA').executive!;
    exec.memory.writeLong(exec.symbol('EXE$GL_TQFL'), 0);
    rig.machine('ALPHA').wake();
    expect(rig.becomes(['BETA', 'GAMMA'])).toBeLessThan(50);
    rig.becomes(THREE);
  });

  test('REMOVE_NODE lowers quorum, so that the last node runs on', () => {
    const rig = Rig.booted();
    rig.shutdown('ALPHA', { removeNode: true });
    rig.becomes(['BETA', 'GAMMA']);
    rig.run(1000);
    rig.shutdown('BETA', { removeNode: true });
    rig.becomes(['GAMMA'], 100);
    expect(rig.status('GAMMA')?.quorum).toBe(1);
    expect(rig.printed('GAMMA')).not.toContain('Quorum lost');
  });

  test('Q at the IPC> prompt makes quorum fit the votes that are present', () => {
    const rig = Rig.booted();
    rig.kill('ALPHA');
    rig.kill('BETA');
    rig.run(5000);
    rig.typeOnConsole('GAMMA', '\x10H\rD/I 14 C\rC\rX\r');
    expect(rig.takeConsole('GAMMA').slice(-3)).toEqual([
      'IPC> X',
      'Type Q to recalculate quorum, or Ctrl/Z to exit',
      'IPC> ',
    ]);
    expect(rig.status('GAMMA')?.hasQuorum).toBe(false);
    rig.typeOnConsole('GAMMA', 'q\r\x1a');
    rig.becomes(['GAMMA'], 500);
    expect(rig.status('GAMMA')?.quorum).toBe(1);
    rig.typeOnConsole('GAMMA', '\r');
    expect(rig.printed('GAMMA')).toContain('Username:');
  });
});
