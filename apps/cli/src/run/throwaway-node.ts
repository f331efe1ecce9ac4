// One node, outside any cluster, that runs commands in virtual time. A program's timers cost no
// real time, except while it waits for input: then the two clocks keep pace.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LineSplitter, type ParameterOverrides, VirtualCluster } from '@vaxcluster/sim';
import type { Disk, Terminal } from '@vaxcluster/vms';
import { LinePrinter } from './line-printer';

const NODE = 'ALPHA';
/** Real time between looks at the outside world. */
const TURN_MS = 50;
const CONSOLE_LINES_KEPT = 40;

type Input = AsyncIterator<Uint8Array, void>;

export class ThrowawayNode {
  private readonly cluster: VirtualCluster;
  private readonly consoleLines: string[] = [];
  private nextLine: Promise<IteratorResult<Uint8Array, void>> | undefined;

  constructor(
    parameters: ParameterOverrides,
    private readonly limitSeconds: number,
  ) {
    const console = new LineSplitter((line) => {
      if (this.consoleLines.push(line) > CONSOLE_LINES_KEPT) this.consoleLines.shift();
    });
    this.cluster = new VirtualCluster({
      hasCi: false,
      epochMs: Date.now(),
      parameters,
      onConsoleOutput: (_node, bytes) => console.push(bytes),
    });
  }

  get disk(): Disk {
    return this.cluster.disk;
  }

  boot(): void {
    this.cluster.boot(NODE);
    this.consoleLines.length = 0;
  }

  /** Logs in, runs the commands, and returns the final status. */
  async run(commands: readonly string[], to: NodeJS.WriteStream, input?: Input): Promise<number> {
    const printer = new LinePrinter(to);
    let ending: number | 'crashed' | undefined;
    const terminal = this.cluster.openTerminal(NODE, {
      username: 'SYSTEM',
      commands,
      echo: false,
      onOutput: (bytes, kind) => printer.print(bytes, kind),
      onLogout: (status) => (ending = status),
      onHangup: () => (ending = 'crashed'),
    });
    if (!terminal) throw new Error('the node has no terminal line');
    if (!input) terminal.endInput();

    try {
      while (ending === undefined) {
        printer.flush();
        if (input && terminal.wantsInput) {
          const hasTyped = await this.feed(terminal, input);
          if (hasTyped && process.stdin.isTTY && to.isTTY) printer.noteEchoedReturn();
        } else {
          await this.compute(terminal, () => ending !== undefined);
        }
      }
    } finally {
      printer.finish();
    }
    if (ending !== 'crashed') return ending;
    throw new Error(['the node crashed; its console said:', ...this.consoleLines].join('\n'));
  }

  private async compute(terminal: Terminal, hasEnded: () => boolean): Promise<void> {
    const turnEndMs = performance.now() + TURN_MS;
    const hasTurnEnded = (): boolean => performance.now() > turnEndMs;
    const leftMs = this.limitSeconds * 1000 - this.cluster.nowUs / 1000;
    if (!this.cluster.runUntil(() => hasEnded() || terminal.wantsInput || hasTurnEnded(), leftMs)) {
      throw new Error(`still running after ${this.limitSeconds} s of node time (see --limit)`);
    }
    if (!terminal.wantsInput) await nextTurn();
  }

  /** Types the next line if it comes within a turn, and says whether it did. */
  private async feed(terminal: Terminal, input: Input): Promise<boolean> {
    this.nextLine ??= input.next();
    const line = await within(TURN_MS, this.nextLine);
    if (!line) {
      this.cluster.run(TURN_MS);
      return false;
    }
    this.nextLine = undefined;
    if (line.done) terminal.endInput();
    else terminal.type(line.value);
    return !line.done;
  }
}

function within<Value>(limitMs: number, promise: Promise<Value>): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, limitMs, undefined);
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
