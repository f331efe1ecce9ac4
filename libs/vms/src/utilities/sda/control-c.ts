// Ctrl/C ends a display and gives the prompt back. Its AST sets a longword on SDA's stack.
import { Mode } from '@vaxcluster/vax';
import { IO_FUNCTION, succeeded } from '../../defs';
import { type Frame, IO_MODIFIER, procedure, type Routine } from '../../exec';
import { IO_FLAG } from '../../rtl';

export const CONTROL_C_ROUTINES = {
  SDA$CONTROL_C: procedure((frame) => frame.memory.writeLong(frame.argument(0), 1)),
};

export class ControlC {
  private readonly flag: number;
  private channel = 0;

  /** The flag starts as set, which is to say that no AST is waiting. */
  constructor(private readonly frame: Frame) {
    this.flag = frame.push(1);
  }

  get wasTyped(): boolean {
    return this.frame.memory.readLong(this.flag) !== 0;
  }

  /** The AST comes only once, so this is for before each command. */
  *expect(): Routine {
    const { frame, flag } = this;
    if (!this.wasTyped) return;
    frame.memory.writeLong(flag, 0);
    if (this.channel === 0 && frame.pcb.terminal !== '') {
      const channel = new Uint16Array(1);
      const device = `_${frame.pcb.terminal}`;
      if (succeeded(yield* frame.call('SYS$ASSIGN', device, new Uint8Array(channel.buffer), 0, 0)))
        this.channel = channel[0];
    }
    if (this.channel === 0) return;
    const request = [IO_FLAG, this.channel, IO_FUNCTION.SETMODE | IO_MODIFIER.CTRLCAST, 0, 0, 0];
    const ast = frame.exec.symbol('SDA$CONTROL_C');
    yield* frame.call('SYS$QIOW', ...request, ast, flag, Mode.user, 0, 0, 0);
  }
}
