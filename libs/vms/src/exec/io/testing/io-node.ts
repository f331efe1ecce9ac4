// A node whose test programs have the macros of io.mar.
import { MacroNode } from '../../../testing/macro-node';
import macros from './io.mar';

export class IoNode extends MacroNode {
  override install(name: string, program: string, username?: string): void {
    super.install(name, macros + program, username);
  }

  /** What the logged-in process has left of each quota that I/O draws on, and the pool in use. */
  resources(): number[] {
    const { processes, pool } = this.exec;
    const pcb = processes.all().find(({ terminal }) => terminal !== '')!;
    const { bufferedIoLeft, directIoLeft, astsLeft } = pcb;
    const { bytesLeft } = processes.jobOf(pcb);
    return [bufferedIoLeft, directIoLeft, astsLeft, bytesLeft, pool.countUsedBytes()];
  }
}
