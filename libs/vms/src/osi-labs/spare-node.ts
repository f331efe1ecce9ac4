// A node that lives only to crash. It has a disk and a clock of its own, so it leaves the same dump
// wherever it runs, and nothing of it reaches the cluster.
import { dumpPath } from '../crash';
import { textOf } from '../defs';
import { MemoryDisk } from '../disk';
import type { NodeHost, Terminal } from '../host';
import { MemoryQueueFile } from '../queues';
import { VmsNode } from '../system';
import type { Work } from '../toolchain';

const SETTINGS = { SCSNODE: 'LABVAX', PHYSICALPAGES: 8192, MAXPROCESSCNT: 32, BUGREBOOT: 0 };
/** 3-OCT-1984 12:26 */
const BOOT_TIME_MS = 465_654_360_000;
const SLICE_CYCLES = 50_000;
const CYCLES_PER_US = 10;
const TIME_LIMIT_US = 120_000_000;

/** Boots the node, has SYSTEM type the commands, and gives the dump that the last one causes. */
export function* dumpAfter(commands: readonly string[]): Work<Uint8Array> {
  let [nowUs, isWoken, hasCrashed, shown] = [0, false, false, ''];
  const show = (bytes: Uint8Array): void => void (shown += textOf(bytes));
  const wallTimeMs = (): number => BOOT_TIME_MS + Math.floor(nowUs / 1000);
  const host: NodeHost = {
    clock: { nowUs: () => nowUs, wallTimeMs },
    disk: new MemoryDisk({ nowMs: wallTimeMs }),
    queueFile: new MemoryQueueFile(),
    random: () => 0.5,
    onConsoleOutput: show,
    wake: () => void (isWoken = true),
  };
  const node = new VmsNode(SETTINGS, host);
  const onHangup = (): void => void (hasCrashed = true);
  let terminal: Terminal | undefined;
  while (nowUs < TIME_LIMIT_US) {
    yield;
    terminal ??= node.openTerminal({ username: 'SYSTEM', commands, onOutput: show, onHangup });
    isWoken = false;
    const { cycles, sleepUs } = node.run(SLICE_CYCLES);
    if (hasCrashed) return host.disk.read(dumpPath(SETTINGS.SCSNODE));
    nowUs += Math.ceil(cycles / CYCLES_PER_US) + (isWoken ? 0 : sleepUs);
  }
  throw new Error(`the node that makes the dumps of OSI$LABS did not crash:\n${shown}`);
}
