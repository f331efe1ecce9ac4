// The console program, which stands between OPA0's keyboard and the processor. Ctrl/P calls up its
// prompt, >>>. As on an 11/780, the processor goes on running until it is told to HALT, and to the
// rest of the cluster a halted node is the same as a paused one.
import { CONSOLE_INPUT_LIMIT, Fault, PC } from '@vaxcluster/vax';
import { hex } from '../defs';
import { type ConsoleDialogue, type Executive, KEY, type Slice } from '../exec';

const HELP = '?COMMANDS ARE HALT, CONTINUE, EXAMINE/I NUMBER AND DEPOSIT/I NUMBER VALUE';
const REGISTER_COMMAND = /^([A-Z]+) ?\/I +([\dA-F]{1,8})(?: +([\dA-F]{1,8}))?$/;

export class ConsoleProgram {
  private isHalted = false;
  /** Keys that follow CONTINUE wait for a slice, since a deposit may change who should get them. */
  private heldKeys: number[] | undefined;
  private dialogue: ConsoleDialogue | undefined;

  constructor(private readonly exec: Executive) {}

  get wantsInput(): boolean {
    if (this.heldKeys) return false;
    return this.dialogue?.isOpen || this.exec.terminals.consoleWantsInput;
  }

  /** Gives the processor its slice, unless it is halted. */
  run(cycleBudget: number): Slice {
    if (this.isHalted) return { cycles: 0, sleepUs: Infinity };
    const slice = this.exec.run(cycleBudget);
    const { heldKeys } = this;
    this.heldKeys = undefined;
    if (heldKeys) this.type(Uint8Array.from(heldKeys));
    return slice;
  }

  /** Returns how many of the keys there was room for. */
  type(keys: Uint8Array): number {
    const { terminals, host } = this.exec;
    host.wake();
    for (const [index, key] of keys.entries()) {
      if (this.heldKeys?.length === CONSOLE_INPUT_LIMIT) return index;
      if (this.heldKeys) this.heldKeys.push(key);
      else if (this.dialogue?.isOpen) this.dialogue.type(key);
      else if (key === KEY.controlP) this.openPrompt();
      else if (terminals.typeOnConsole(Uint8Array.of(key)) === 0) return index;
    }
    return keys.length;
  }

  private openPrompt(): void {
    this.dialogue = this.exec.terminals.openDialogue({
      prompt: '>>> ',
      obey: (line, dialogue) => this.obey(line, dialogue),
    });
  }

  /** A verb may be cut short, down to one letter. Numbers are hexadecimal. */
  private obey(line: string, dialogue: ConsoleDialogue): string | void {
    if ('HALT'.startsWith(line)) {
      this.isHalted = true;
      return `\tHALTED AT ${hex(this.exec.cpu.r[PC] >>> 0)}`;
    }
    if (!'CONTINUE'.startsWith(line)) return this.accessRegister(line);
    this.isHalted = dialogue.isOpen = false;
    this.heldKeys = [];
  }

  private accessRegister(line: string): string | void {
    const { cpu } = this.exec;
    const [, verb, number, value] = REGISTER_COMMAND.exec(line) ?? [];
    if (!verb || !(value ? 'DEPOSIT' : 'EXAMINE').startsWith(verb)) return HELP;
    if (!this.isHalted) return '?CPU NOT HALTED';
    const register = parseInt(number, 16);
    try {
      if (value) return cpu.writeIpr(register, parseInt(value, 16));
      return `\tI ${hex(register)} ${hex(cpu.readIpr(register))}`;
    } catch (error) {
      if (error instanceof Fault) return '?RESERVED OPERAND';
      throw error;
    }
  }
}
