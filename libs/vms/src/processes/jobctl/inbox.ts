// A system process's end of its mailbox. It hibernates, and an attention AST wakes it for a message.
import { IO_FUNCTION, type Ucb } from '../../defs';
import { type Frame, IO_MODIFIER, type Routine } from '../../exec';
import { check, IO_FLAG } from '../../rtl';

export type Message = readonly [type: number, first: number, second: number];

export class Inbox {
  private constructor(
    private readonly mailbox: Ucb & { readonly messageCount: number },
    private readonly channel: number,
  ) {}

  static *open(frame: Frame, mailbox: Inbox['mailbox']): Routine<Inbox> {
    const channel = new Uint16Array(1);
    const name = `_${frame.exec.devices.nameOf(mailbox)}:`;
    check(yield* frame.call('SYS$ASSIGN', name, new Uint8Array(channel.buffer), 0, 0));
    return new Inbox(mailbox, channel[0]);
  }

  /** All that are waiting. The system's own messages have no sender; any other is dropped. */
  *read(frame: Frame): Routine<Message[]> {
    const messages: Message[] = [];
    for (let count = this.mailbox.messageCount; count > 0; count--) {
      const [words, statusBlock] = [new Uint32Array(3), new Uint32Array(2)];
      const [buffer, iosb] = [words, statusBlock].map((each) => new Uint8Array(each.buffer));
      const request = [IO_FLAG, this.channel, IO_FUNCTION.READVBLK | IO_MODIFIER.NOW, iosb, 0, 0];
      yield* frame.call('SYS$QIOW', ...request, buffer, buffer.length, 0, 0, 0, 0);
      if (statusBlock[1] === 0) messages.push([words[0], words[1], words[2]]);
    }
    return messages;
  }

  /** Until there is a message, or any other wake. */
  *hibernate(frame: Frame): Routine {
    const func = IO_FUNCTION.SETMODE | IO_MODIFIER.WRTATTN;
    const attention = [frame.exec.symbol('JBC$ATTENTION_AST'), 0, frame.mode, 0, 0, 0];
    yield* frame.call('SYS$QIOW', IO_FLAG, this.channel, func, 0, 0, 0, ...attention);
    yield* frame.call('SYS$HIBER');
  }
}
