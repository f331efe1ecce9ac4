// A prompt on OPA0 that needs neither a process nor the terminal driver, and so works on a node that
// is blocked or halted. It takes a key at a time, and hands over each line in capitals.
import { KEY } from './keys';
import type { Screen } from './screen';

const MAX_LINE_LENGTH = 80;

export type DialogueScreen = Pick<Screen, 'send' | 'endLine' | 'finishLine'>;

export interface DialogueScript {
  readonly prompt: string;
  /** Gives the answer to print, if there is one. */
  obey(line: string, dialogue: ConsoleDialogue): string | void;
  readonly endsAtControlZ?: boolean;
}

export class ConsoleDialogue {
  isOpen = true;
  private line = '';

  constructor(
    private readonly screen: DialogueScreen,
    private readonly script: DialogueScript,
  ) {
    this.prompt();
  }

  type(key: number): void {
    if (key === KEY.return) return this.enter();
    if (key === KEY.delete || key === KEY.backspace) return this.erase();
    if (key === KEY.controlU) return this.prompt();
    if (key === KEY.controlZ && this.script.endsAtControlZ) {
      this.isOpen = false;
      return this.screen.endLine('echo');
    }
    const character = String.fromCharCode(key);
    if (!/[ -~]/.test(character) || this.line.length === MAX_LINE_LENGTH) return;
    this.line += character;
    this.screen.send(character, 'echo');
  }

  private enter(): void {
    this.screen.endLine('echo');
    const command = this.line.trim().toUpperCase();
    const answer = command !== '' && this.script.obey(command, this);
    if (answer) {
      this.screen.send(answer, 'output');
      this.screen.endLine('output');
    }
    if (this.isOpen) this.prompt();
  }

  private erase(): void {
    if (this.line !== '') this.screen.send('\b \b', 'echo');
    this.line = this.line.slice(0, -1);
  }

  private prompt(): void {
    this.line = '';
    this.screen.finishLine('output');
    this.screen.send(this.script.prompt, 'prompt');
  }
}
