import { bytesOf } from '@vaxcluster/vms';
import { MAX_LOG_BYTES, TerminalLog } from './terminal-log';

const print = (log: TerminalLog, ...texts: string[]) =>
  texts.forEach((text) => log.appendOutput(bytesOf(text), 'output'));

describe("a terminal's log", () => {
  it('answers a repeated read alike, and forgets only what has arrived', async () => {
    const log = new TerminalLog();
    print(log, 'a', 'b');
    expect(await log.read(0)).toEqual(await log.read(0));
    expect(await log.read(1)).toMatchObject({ first: 1, events: [{ text: 'b' }] });
    expect(await log.read(0)).toMatchObject({ first: 1 });
  });

  it('keeps history for a reader that starts again', async () => {
    const log = new TerminalLog(true);
    print(log, 'a', 'b');
    await log.read(1);
    expect(await log.read(0)).toMatchObject({ first: 0, events: [{ text: 'a' }, { text: 'b' }] });
  });

  it('holds a read until there is something to say', async () => {
    const log = new TerminalLog();
    const reading = log.read(0);
    print(log, 'a', 'b');
    expect((await reading).events).toHaveLength(2);
  });

  it('drops the oldest output for a reader that never comes, and shows the gap', async () => {
    const log = new TerminalLog();
    for (let count = 0; count < 2048; count++) print(log, 'x'.repeat(MAX_LOG_BYTES / 1024));
    expect((await log.read(0)).first).toBeGreaterThan(1024);
  });
});
