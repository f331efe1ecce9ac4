import { Site } from '../jobctl/testing/site';

let site: Site;
beforeAll(() => {
  site = new Site(['ALPHA', 'BETA']);
  site.save('POEM.LIS', 'one\ntwo\n');
});

/** What the node's printer prints for this command. */
function printed(line: string, node = 'ALPHA'): string {
  const listing = () => site.load(`${node}_LPA0_1.LIS`, 'SYSPRINT');
  const { length } = listing();
  site.command(line, node);
  site.until(() => site.file.now.jobs.length === 0);
  return listing().slice(length);
}

describe('the print symbiont', () => {
  test("prints on its submitter's node, into a host file", () => {
    expect(printed('PRINT/COPIES=2 POEM', 'BETA')).toBe('one\ntwo\n\f\n'.repeat(2));
  });

  test('adds a flag page, headers and spacing, and deletes the file if asked', () => {
    site.save('LONG.LIS', 'line\n'.repeat(30));
    const pages = printed('PRINT/FLAG/NOTE="For room 4"/HEADER/SPACE/DELETE LONG').split('\f\n');
    expect(pages[0]).toMatch(/S Y S T E M[^]*L O N G[^]*Note: For room 4/);
    expect(pages[2]).toMatch(/^DUA0:\[SYSTEM\]LONG.LIS;1 +Page 2\n\nline\n\n$/);
    site.until(() => site.load('LONG.LIS') === '');
  });

  test("prints a batch job's log", () => {
    site.save('HELLO.COM', '$ WRITE SYS$OUTPUT "hello"');
    expect(printed('SUBMIT/PRINTER HELLO')).toContain('\nhello\n');
  });

  test('waits for a printer that somebody has allocated', () => {
    site.command('ALLOCATE LPA0:');
    site.command('PRINT/QUEUE=ALPHA_PRINT POEM');
    site.cluster.run(3000);
    expect(site.command('SHOW QUEUE ALPHA_PRINT')).toMatch(/POEM +SYSTEM +\d+ +1 {2}Printing/);
    expect(printed('DEALLOCATE LPA0:')).toBe('one\ntwo\n\f\n');
  });

  test('reports a file that has gone, and lives only while its queue is started', () => {
    site.save('GONE.LIS', 'text');
    site.command('STOP/QUEUE/NEXT ALPHA_PRINT');
    site.command('PRINT/QUEUE=ALPHA_PRINT GONE');
    expect(site.command('SHOW SYSTEM')).not.toContain('SYMBIONT');
    site.expectDialogue(`
      $ DELETE GONE.LIS;
      $ START/QUEUE ALPHA_PRINT
      $ SYNCHRONIZE GONE
      %RMS-E-FNF, file not found`);
  });
});

describe('the input symbiont', () => {
  test('submits each job of a deck as its user, and tells the operator of a bad one', () => {
    site.save(
      'DECK.TXT',
      [
        ...['$ JOB STUDENT /NAME=WRONG', '$ PASSWORD GUESS', '$ EXIT'],
        ...['$ job student /name=CARDS /parameters=(7)', '$ password student'],
        ...['$ WRITE SYS$OUTPUT F$MODE(), P1', '$ EOJ', ''],
      ].join('\r\n'),
    );
    expect(site.command('COPY DECK.TXT CRA0:')).toBe('');
    site.until(() => site.load('CARDS.LOG', 'STUDENT').includes('terminated'));
    expect(site.load('CARDS.LOG', 'STUDENT')).toContain('\nBATCH7\n');
    expect(site.load('WRONG.LOG', 'STUDENT')).toBe('');
    site.until(() => /INPSMB-E-ENTFIL.*\s+%LOGIN-F-INVPWD/.test(site.console));
    site.until(() => site.load('INPBATCH.COM', 'STUDENT') === '');
  });

  test('keeps apart the decks that two users copy at once', () => {
    const users = ['SYSTEM', 'STUDENT'];
    for (const user of users) {
      const password = user === 'SYSTEM' ? 'MANAGER' : user;
      const cards = `$! ${user}\n`.repeat(200);
      site.save('OWN.TXT', `$ JOB ${user} /NAME=OWN\n$ PASSWORD ${password}\n${cards}`, user);
      site.terminal('ALPHA', user);
    }
    for (const user of users) site.terminal('ALPHA', user).type('COPY OWN.TXT CRA0:');
    for (const user of users) {
      site.until(() => site.load('OWN.LOG', user).includes('terminated'));
      expect(site.load('OWN.LOG', user).match(/^\$! .*/gm)).toEqual(Array(200).fill(`$! ${user}`));
    }
  });

  test('takes nothing of a deck with a card that is too long', () => {
    site.save('WIDE.TXT', `$ JOB SYSTEM\n$ PASSWORD MANAGER\n${'x'.repeat(300)}\n`);
    const { lastEntry } = site;
    expect(site.command('COPY WIDE.TXT CRA0:')).toContain('IVBUFLEN');
    site.cluster.run(1000);
    expect(site.lastEntry).toBe(lastEntry);
  });
});
