import { Site } from '../../processes/jobctl/testing/site';

let site: Site;
beforeAll(() => (site = new Site(['ALPHA', 'BETA'])));

describe('SET BROADCAST', () => {
  /** Which of the messages that ALPHA sends reach a terminal on BETA. */
  function heard(setting: string): string[] {
    expect(site.command(`SET BROADCAST=${setting}`, 'BETA')).toBe('');
    const start = site.terminal('BETA').text.length;
    site.command('REPLY/ALL "<general>"');
    site.command('REPLY/ALL/URGENT "<urgent>"');
    site.command('REPLY/ALL/SHUTDOWN "<shutdown>"');
    site.command('REQUEST "<opcom>"');
    site.command('SUBMIT/NOTIFY/NOLOG/NAME="<queue>" NOTHING');
    site.cluster.run(500);
    const text = site.terminal('BETA').text.slice(start);
    return [...text.matchAll(/<(\w+)>/g)].map(([, name]) => name).sort();
  }

  test('turns each class off and on, wherever the message comes from', () => {
    site.save('NOTHING.COM', '$ EXIT');
    site.command('REPLY/ENABLE', 'BETA');
    expect(heard('(NOGEN,NOOPCOM,NOMAIL)')).toEqual(['queue', 'shutdown', 'urgent']);
    expect(site.command('SHOW BROADCAST', 'BETA')).toMatch(/for:\n +GENERAL\n +MAIL\n +OPCOM\n$/);
    expect(heard('(NONE,URGENT)')).toEqual(['urgent']);
    expect(heard('ALL')).toEqual(['general', 'opcom', 'queue', 'shutdown', 'urgent']);
  });

  test('changes nothing if a keyword is wrong', () => {
    expect(site.command('SET BROADCAST=(NONE,NOISE)')).toMatch('%DCL-W-IVKEYW');
    expect(site.command('SHOW BROADCAST')).toBe('Broadcasts are enabled for all classes\n');
  });
});

test("the cluster disk's label and free space are shown, and it has no quotas", () => {
  const free = () => Number(site.command('WRITE SYS$OUTPUT F$GETDVI("SYS$DISK","FREEBLOCKS")'));
  const before = free();
  site.save('BIG.DAT', 'x'.repeat(100 * 512));
  expect(before - free()).toBeGreaterThanOrEqual(100);
  expect(site.command('SHOW DEVICES DU')).toMatch(new RegExp(`VAXVMSRL4 +${free()}\n`));
  site.expectDialogue(`
    $ WRITE SYS$OUTPUT F$GETDVI("SYS$LOGIN","VOLNAM"), " ", F$GETDVI("DUA0","MAXBLOCK")
    VAXVMSRL4 2097152
    $ WRITE SYS$OUTPUT F$GETDVI("TT","VOLNAM"), F$GETDVI("TT","FREEBLOCKS")
    0
    $ SHOW QUOTA
    %SYSTEM-F-QFNOTACT, disk quotas not enabled on this volume`);
});

test('SET DEVICE withdraws a printer, and its jobs wait until it is back', () => {
  site.save('PAGE.TXT', 'text');
  expect(site.command('SET DEVICE/NOAVAILABLE/NOERROR_LOGGING LPA0:')).toBe('');
  expect(site.command('SHOW DEVICES/FULL LPA0')).toMatch(/is offline(?!.*error logging)/);
  expect(site.command('ALLOCATE LPA0:')).toContain('DEVOFFLINE');
  site.command('PRINT/QUEUE=ALPHA_PRINT PAGE.TXT');
  site.cluster.run(3000);
  expect(site.command('SHOW QUEUE/ALL ALPHA_PRINT')).toContain('PAGE');
  site.command('SET DEVICE/AVAILABLE LPA0');
  site.cluster.run(10_000);
  expect(site.command('SHOW QUEUE/ALL ALPHA_PRINT')).not.toContain('PAGE');
  expect(site.command('SHOW DEVICES/FULL LPA0')).toMatch(/is online(?!.*error logging)/);
  expect(site.command('SET DEVICE/NOAVAILABLE DUA0:')).toContain('DEVMOUNT');
});
