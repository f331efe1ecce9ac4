// One of a scenario's terminals. It outlives logouts and reboots; its keyboard does not.
import type { OutputKind } from '@vaxcluster/vms';
import { LineSplitter } from '../line-splitter';
import type { Keyboard } from './cluster-driver';
import { OPERATOR_LINE, type TerminalName } from './steps';
import { UnmatchedOutput } from './unmatched-output';

export const labelOf = ({ node, line }: TerminalName): string =>
  line === '1' ? node : `${node}.${line}`;

export class Screen {
  readonly node: string;
  readonly label: string;
  readonly isConsole: boolean;
  readonly unmatched = new UnmatchedOutput();
  readonly lines: LineSplitter;
  /** Undefined unless somebody is logged in. */
  keyboard: Keyboard | undefined;

  constructor(name: TerminalName, onLine: (label: string, line: string) => void) {
    this.node = name.node;
    this.label = labelOf(name);
    this.isConsole = name.line === OPERATOR_LINE;
    this.lines = new LineSplitter((line) => onLine(this.label, line));
  }

  get needsLogin(): boolean {
    return !this.isConsole && !this.keyboard;
  }

  show(bytes: Uint8Array, kind: OutputKind): void {
    this.lines.push(bytes);
    if (kind !== 'echo') this.unmatched.push(bytes);
  }

  disconnect(): void {
    this.keyboard = undefined;
    this.lines.flush();
  }
}
