// Plays a scenario on any driver, and writes its transcript: each step as it starts, and each line
// of each terminal as it ends, after the cluster time in seconds.
//
// With real processes, a crash can show on OPA0 before the news of it reaches the node's other
// terminals. Keys or a login that fall into that gap are tried again after the reboot.
import { messageOf } from '../errors';
import type { ClusterDriver, Keyboard } from './cluster-driver';
import { labelOf, Screen } from './screen';
import {
  OPERATOR_LINE,
  type Scenario,
  type ScenarioLine,
  type Step,
  type TerminalName,
} from './steps';

const PATIENCE_MS = 60_000;
const TYPING_PATIENCE_MS = 2000;
const WITHIN_PATIENCE = `within ${PATIENCE_MS / 1000} s`;
const TIME_WIDTH = 8;
const LABEL_WIDTH = 'NODNAM.OPA0'.length;

/** A step did not get what it wanted. The message starts with `FILE:LINE:`. */
export class StepFailure extends Error {
  readonly reason: string;

  constructor(
    fileName: string,
    readonly line: number,
    cause: unknown,
  ) {
    super(`${fileName}:${line}: ${messageOf(cause)}`, { cause });
    this.reason = messageOf(cause);
  }
}

/** Rejects with a {@link StepFailure} at the first step that fails. */
export async function playScenario(
  { fileName, lines }: Scenario,
  driver: ClusterDriver,
  print: (line: string) => void,
  onStep?: (line: ScenarioLine) => void,
): Promise<void> {
  const player = new Player(driver, print);
  try {
    for (const line of lines) {
      const { number, source, step } = line;
      onStep?.(line);
      player.record(`> ${source}`);
      await player.perform(step).catch((cause: unknown) => {
        throw new StepFailure(fileName, number, cause);
      });
    }
  } finally {
    player.finish();
  }
}

class Player {
  private readonly screens = new Map<string, Screen>();
  private isFinished = false;

  constructor(
    private readonly driver: ClusterDriver,
    private readonly print: (line: string) => void,
  ) {
    driver.watchConsoles((node, bytes, kind) =>
      this.screen({ node, line: OPERATOR_LINE }).show(bytes, kind),
    );
  }

  record(text: string): void {
    const seconds = (this.driver.nowMs / 1000).toFixed(3);
    if (!this.isFinished) this.print(`${seconds.padStart(TIME_WIDTH)} ${text}`.trimEnd());
  }

  finish(): void {
    for (const screen of this.screens.values()) screen.lines.flush();
    this.isFinished = true;
  }

  async perform(step: Step): Promise<void> {
    switch (step.kind) {
      case 'type':
        return this.type(this.screen(step.terminal), step.text);
      case 'expect':
        return this.expect(this.screen(step.terminal), step.text);
      case 'absent':
        return this.absent(this.screen(step.terminal), step.text);
      case 'wait':
        await this.driver.runUntil(() => false, step.ms);
        return;
      case 'boot':
        await this.driver.inflict(step);
        return this.awaitLogins(step.nodes);
      case 'poweron':
        return this.driver.inflict({ ...step, kind: 'boot' });
      case 'seed':
        return;
      case 'workload':
      case 'settle':
        if (!this.driver.work) throw new Error(`${step.kind} needs virtual time`);
        return this.driver.work(step);
      default:
        return this.driver.inflict(step);
    }
  }

  private async type(screen: Screen, keys: string): Promise<void> {
    const { driver } = this;
    if (!driver.isUp(screen.node)) throw new Error(`wanted to type, but ${screen.node} is down`);
    const keyboard = screen.isConsole
      ? driver.consoleOf(screen.node)
      : (screen.keyboard ?? (await this.logIn(screen)));
    const bytes = new TextEncoder().encode(keys);
    if (keyboard.type(bytes) < bytes.length) {
      throw new Error(`wanted to type, but ${screen.label} has no room for more input`);
    }
    await this.awaitRead(screen, keyboard);
    if (keyboard.hasMissedKeys && screen.needsLogin) await this.type(screen, keys);
  }

  private async expect(screen: Screen, text: string): Promise<void> {
    const { driver } = this;
    const { unmatched } = screen;
    const endMs = driver.nowMs + PATIENCE_MS;
    const canLogIn = (): boolean => screen.needsLogin && driver.acceptsLogins(screen.node);
    unmatched.watchFor(text);
    await driver.runUntil(() => unmatched.hasAppeared || canLogIn(), PATIENCE_MS);
    if (!unmatched.hasAppeared && canLogIn()) await this.logIn(screen);
    await driver.runUntil(() => unmatched.hasAppeared, Math.max(0, endMs - driver.nowMs));

    if (unmatched.hasAppeared) return unmatched.consumeMatch();
    checkNothingLost(screen);
    throw new Error(`wanted "${text}" on ${screen.label} ${WITHIN_PATIENCE}, but it never came`);
  }

  private absent(screen: Screen, text: string): void {
    screen.unmatched.watchFor(text);
    if (screen.unmatched.hasAppeared) {
      throw new Error(`wanted no "${text}" on ${screen.label}, but it has appeared`);
    }
    checkNothingLost(screen);
  }

  private async logIn(screen: Screen): Promise<Keyboard> {
    await this.awaitLogins([screen.node]);
    const keyboard = await this.driver.logIn(screen.node, {
      username: 'SYSTEM',
      onOutput: (bytes, kind) => screen.show(bytes, kind),
      onEnd: () => screen.disconnect(),
    });
    if (!keyboard) {
      const hasCrashed = (): boolean => !this.driver.acceptsLogins(screen.node);
      if (await this.driver.runUntil(hasCrashed, TYPING_PATIENCE_MS)) return this.logIn(screen);
      throw new Error(`wanted a terminal, but ${screen.node} has no free line`);
    }
    screen.keyboard = keyboard;
    await this.awaitRead(screen, keyboard);
    return keyboard;
  }

  private async awaitRead(screen: Screen, keyboard: Keyboard): Promise<void> {
    await this.driver.runUntil(() => keyboard.wantsInput || screen.needsLogin, TYPING_PATIENCE_MS);
  }

  private async awaitLogins(nodes: readonly string[]): Promise<void> {
    const isLate = (node: string): boolean => !this.driver.acceptsLogins(node);
    if (await this.driver.runUntil(() => !nodes.some(isLate), PATIENCE_MS)) return;
    throw new Error(
      `wanted ${nodes.filter(isLate).join(', ')} to accept logins ${WITHIN_PATIENCE}`,
    );
  }

  private screen(name: TerminalName): Screen {
    const screen =
      this.screens.get(labelOf(name)) ??
      new Screen(name, (label, line) => this.record(`  ${label.padEnd(LABEL_WIDTH)} | ${line}`));
    this.screens.set(screen.label, screen);
    return screen;
  }
}

function checkNothingLost({ unmatched, label }: Screen): void {
  if (unmatched.hasOverflowed) throw new Error(`${label} has shown too much since its last match`);
}
