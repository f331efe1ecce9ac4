// A terminal that echoes, so that a test can be written as what its user sees.
import type { VirtualCluster } from '@vaxcluster/sim';
import { bytesOf, type Terminal, textOf } from '@vaxcluster/vms';
import { dedent, Workstation } from '../../dcl/testing/workstation';

const PROMPT = /^(?:\$ |DBG> |PATCH>|(?:LOC|OLD|NEW)> {2})(.*)$/;
/** In a transcript of DELTA, which has no prompt, what is typed stands in braces. */
const KEYS = /\{([^}]*)\}/g;
const KEY_NAMES: Record<string, string> = {
  '<CR>': '\r',
  '<LF>': '\n',
  '<ESC>': '\x1b',
  '<TAB>': '\t',
};

type Keyboard = Pick<Terminal, 'type' | 'wantsInput'>;

export class Desk {
  text = '';
  keyboard!: Keyboard;
  isLoggedOut = false;

  constructor(readonly cluster: VirtualCluster) {}

  static loggedIn(cluster: VirtualCluster, node = 'ALPHA', username = 'SYSTEM'): Desk {
    const desk = new Desk(cluster);
    desk.keyboard = cluster.openTerminal(node, {
      username,
      onOutput: (bytes) => desk.show(bytes),
      onLogout: () => (desk.isLoggedOut = true),
    })!;
    desk.settle();
    desk.command('SET TERMINAL/NOWRAP');
    return desk;
  }

  show(bytes: Uint8Array): void {
    this.text += textOf(bytes).replaceAll('\r', '');
  }

  /** Sends the keys all at once. Gives what is shown until more are wanted, or the time is up. */
  send(keys: string, limitMs = 20_000): string {
    const start = this.text.length;
    this.keyboard.type(bytesOf(keys));
    this.settle(limitMs);
    return this.text.slice(start);
  }

  /** Gives the answer, without the echo or the next prompt. */
  command(line: string): string {
    return this.send(`${line}\r`).replace(/^.*\n/, '').replace(/.*$/, '');
  }

  /** Types what follows each prompt and what is in braces, and expects to see all of it. */
  expect(transcript: string): void {
    const lines = dedent(transcript).trimEnd().split('\n');
    const start = this.text.lastIndexOf('\n') + 1;
    for (const line of lines) {
      const command = PROMPT.exec(line)?.[1];
      if (command !== undefined) this.send(`${command}\r`);
      for (const [, keys] of line.matchAll(KEYS))
        for (const key of keys.match(/<\w+>|./g) ?? []) this.send(KEY_NAMES[key] ?? key);
    }
    const tidy = (text: string): string => text.replace(/ +$/gm, '').trimEnd();
    const shown = this.text.slice(start).replace(/(?<=\n)(\$ |DBG> |PATCH>)$/, '');
    const wanted = lines.join('\n').replace(KEYS, (_, keys: string) => keys.replace(/<\w+>/g, ''));
    // A tilde stands for any digit.
    const isWild = (at: number): boolean => tidy(wanted)[at] === '~';
    const seen = tidy(shown).replace(/[\dA-F]/g, (digit, at: number) => (isWild(at) ? '~' : digit));
    expect(seen).toBe(tidy(wanted));
  }

  private settle(limitMs = 20_000): void {
    this.cluster.runUntil(() => this.isLoggedOut || this.keyboard.wantsInput, limitMs);
  }
}

/** One node, with each of the programs assembled and linked /DEBUG. */
export function stationWith(programs: Record<string, string>): Workstation {
  const station = new Workstation(programs);
  for (const name of Object.keys(programs).map((file) => file.split('.')[0]))
    expect(station.command(`MACRO/DEBUG ${name}`) + station.command(`LINK/DEBUG ${name}`)).toBe('');
  return station;
}
