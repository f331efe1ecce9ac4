// The console program, which stands between OPA0's keyboard and the processor. Ctrl/P calls up its
// prompt, >>>. A 780 or 730 has a microprocessor to run it, so the VAX goes on until it is told to
// HALT; a 750 halts at once. To the rest of the cluster a halted node is the same as a paused one.
import { CONSOLE_INPUT_LIMIT, type HaltReason } from '@vaxcluster/vax';
import { BOOT_FLAG } from '../../defs';
import { ConsoleDialogue, KEY } from '../../exec';
import type { Computer } from '../computer';
import { ConsoleError, parseConsoleLine } from './command-line';
import { type ConsoleState, haltedAt, obeyCommand } from './commands';
import { Examiner } from './examiner';
import { type FrontPanel, KEY_POSITIONS } from './front-panel';
import { bootFile, type CommandFile, MEDIA, RESTART_FILE } from './medium';

const PROMPT = '>>> ';

const HALT_MESSAGES: Readonly<Record<HaltReason, string>> = {
  haltInstruction: 'HALT INST EXECUTED',
  interruptStackNotValid: 'INT STK NOT VALID',
  doubleError: 'CPU DBLE-ERR HALT',
  illegalVector: 'ILL I/E VECTOR',
  changeModeOnInterruptStack: 'CHM ERROR',
  requested: 'CPU HALTED',
};

export class ConsoleProgram implements ConsoleState {
  readonly examiner = new Examiner();
  /** Keys that follow CONTINUE wait for a slice, since a deposit may change who should get them. */
  private heldKeys: number[] | undefined;
  private dialogue: ConsoleDialogue | undefined;
  private isQuiet = false;

  constructor(
    readonly computer: Computer,
    readonly panel: FrontPanel,
    public bootFlags: number,
  ) {}

  get wantsInput(): boolean {
    if (this.heldKeys) return false;
    return this.dialogue?.isOpen || this.computer.wantsInput;
  }

  /** Returns how many of the keys there was room for. A keyboard that is switched off loses them. */
  type(keys: Uint8Array): number {
    const allowed = KEY_POSITIONS[this.panel.key];
    if (allowed === 'none') return keys.length;
    for (const [index, key] of keys.entries()) {
      if (this.heldKeys?.length === CONSOLE_INPUT_LIMIT) return index;
      const isCalled = key === KEY.controlP || this.computer.isHalted;
      if (!this.heldKeys && !this.dialogue?.isOpen && isCalled && allowed === 'console')
        this.call();
      if (this.heldKeys) this.heldKeys.push(key);
      else if (this.dialogue?.isOpen) this.dialogue.type(key);
      else if (!this.computer.type(key)) return index;
    }
    return keys.length;
  }

  afterSlice(): void {
    const { heldKeys } = this;
    this.heldKeys = undefined;
    if (heldKeys) this.type(Uint8Array.from(heldKeys));
  }

  /** Says why the processor has halted, and waits for a command. */
  announceHalt(): void {
    const { computer } = this;
    const reason = HALT_MESSAGES[computer.cpu.haltReason ?? 'requested'];
    computer.printer.print(`?${reason}`, haltedAt(computer));
    this.prompt();
  }

  prompt(): void {
    this.dialogue = new ConsoleDialogue(this.computer.printer, {
      prompt: PROMPT,
      obey: (line) => void this.attempt(() => this.obey(line)),
    });
  }

  closePrompt(): void {
    if (this.dialogue) this.dialogue.isOpen = false;
  }

  /** A boot that nobody typed shows its commands only if it is traced. */
  boot(): void {
    const { model, printer } = this.computer;
    const isTraced = (this.bootFlags & BOOT_FLAG.TRACE) !== 0;
    const source = MEDIA[model] ? `DEFBOO.CMD on its ${MEDIA[model]}` : 'its ROM';
    if (isTraced) printer.print(`%CONSOLE-I-BOOT, VAX-11/${model} booting from ${source}`);
    this.byItself(bootFile(model, this.bootFlags), !isTraced);
  }

  /** False if there is no system in memory to go back to. */
  restart(): boolean {
    return this.byItself(RESTART_FILE, true);
  }

  obeyFile(file: CommandFile): void {
    const { model, printer } = this.computer;
    const wasQuiet = this.isQuiet;
    if (!wasQuiet && !MEDIA[model]) printer.print('%%');
    this.isQuiet ||= !MEDIA[model];
    try {
      for (const line of file) {
        if (!this.isQuiet) printer.print(line);
        this.obey(line);
      }
    } finally {
      this.isQuiet = wasQuiet;
    }
  }

  release(): void {
    this.computer.resume();
    this.closePrompt();
    this.heldKeys ??= [];
  }

  private call(): void {
    const { computer } = this;
    if (!MEDIA[computer.model] && !computer.isHalted) {
      computer.cpu.halt();
      computer.printer.print(haltedAt(computer));
    }
    this.prompt();
  }

  private byItself(file: CommandFile, isQuiet: boolean): boolean {
    this.isQuiet = isQuiet;
    const isDone = this.attempt(() => this.obeyFile(file));
    this.isQuiet = false;
    return isDone;
  }

  private obey(line: string): void {
    const command = parseConsoleLine(line);
    const answer = command ? obeyCommand(this, command) : [];
    if (!this.isQuiet) this.computer.printer.print(...answer);
  }

  private attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof ConsoleError)) throw error;
      this.computer.printer.print(`?${error.message}`);
      return false;
    }
  }
}
