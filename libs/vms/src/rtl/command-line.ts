// The command that started the current image. The command interpreter leaves it in its own pages,
// which an image may read but not change.
import { bytesOf, defineBlock, long, textOf, type View, word } from '../defs';
import { CLI_DATA, type Frame } from '../exec';

export const MAX_COMMAND_LENGTH = 4000;

/** The first five fields are the interpreter's exit control block, as $DCLEXH wants it. */
export const CLI_AREA = defineBlock('PRC', 0x18, {
  exitLink: [0x0, long, 'EXTLNK'],
  exitHandler: [0x4, long, 'EXTHND'],
  exitArgumentCount: [0x8, long, 'EXTARG'],
  exitReasonAddress: [0xc, long, 'EXTPRM'],
  exitReason: [0x10, long, 'EXTCOD'],
  lineLength: [0x14, word, 'CMDSIZ'],
  /** The channel on which DCL itself is waiting for a mailbox, if any. */
  mailboxChannel: [0x16, word, 'MBXCHAN'],
});
const LINE_ADDRESS = CLI_DATA.address + CLI_AREA.lengthBytes;

export function cliArea({ memory }: Frame): View<typeof CLI_AREA> {
  return CLI_AREA.at(memory, CLI_DATA.address);
}

/** For a utility this is the whole command; for a program, what followed its verb. */
export function commandLine(frame: Frame): string {
  return textOf(frame.memory.readBytes(LINE_ADDRESS, cliArea(frame).lineLength));
}

export function setCommandLine(frame: Frame, line: string): void {
  frame.memory.writeBytes(LINE_ADDRESS, bytesOf(line));
  cliArea(frame).lineLength = line.length;
}
