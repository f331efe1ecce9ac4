// SET RMS, SHOW RMS and SHOW PROCESS/RMS: the files and streams that a process has open.
import { matchNegatable, type ParsedCommand } from '../../../cli';
import { hex, IFB, IRB, PIO, printable, textOf, upcase } from '../../../defs';
import type { Display, SdaCommand } from '../command';
import { evaluate } from '../expression';
import { formatBlock } from '../format';
import { title } from '../layout';
import { queueAt } from '../queues';
import type { RmsOptions, Session } from '../session';

const BLOCKS = ['IFB', 'IRB', 'FAB', 'RAB'];

/** Items such as `IFB`, `NOFAB`, `ALL` and `IRB:2`, whose number is an IFI. `*` keeps what was chosen. */
function optionsIn(session: Session, items: readonly string[]): RmsOptions {
  const old = session.rmsOptions ?? { blocks: BLOCKS, fileId: 0 };
  let { blocks, fileId } =
    items[0] === '*' ? old : { blocks: items[0].startsWith('NO') ? BLOCKS : [], fileId: 0 };
  for (const item of items.filter((each) => each !== '*')) {
    const [word, number] = item.split(':');
    const { name, isNegated } = matchNegatable(word, [...BLOCKS, 'ALL']);
    blocks = BLOCKS.filter((block) =>
      name === 'ALL' || name === block ? !isNegated : blocks.includes(block),
    );
    if (number !== undefined) fileId = number === 'ALL' ? 0 : evaluate(session, number);
  }
  return { blocks, fileId };
}

export const setRms: SdaCommand = {
  name: 'SET RMS',
  help: 'Chooses what SHOW PROCESS/RMS shows, as in SET RMS=(IFB,FAB) or SET RMS=ALL:2.\nThe blocks are IFB, IRB, FAB and RAB. NO in front leaves one out, and a number after a colon is the IFI of one file.',
  parameters: [{ name: 'Options', form: 'rest' }],
  show(session, command) {
    session.rmsOptions = optionsIn(
      session,
      upcase(command.parameter(0))
        .replace(/[()=\s]/g, '')
        .split(','),
    );
    return [];
  },
};

export const showRms: SdaCommand = {
  name: 'SHOW RMS',
  help: 'Shows what SET RMS has chosen.',
  show(session) {
    const { blocks, fileId } = optionsIn(session, ['*']);
    return [
      `RMS Display Options:  ${blocks.join()}`,
      fileId === 0
        ? 'Display RMS structures for all IFI values.'
        : `Display RMS structures only for IFI=${hex(fileId, 4)}.`,
    ];
  },
};

export function* rmsLines(session: Session, command: ParsedCommand): Display {
  const { memory } = session;
  const { blocks, fileId } = optionsIn(session, [command.value('RMS') ?? '*']);
  const entriesAt = (offset: number): number[] => {
    const header = session.addressOf('PIO$A_BASE') + offset;
    return memory.readLong(header) === 0 ? [] : queueAt(memory, header);
  };
  function* block(prefix: string, address: number): Display {
    if (!blocks.includes(prefix)) return;
    yield* ['', `${prefix} Address: ${hex(address)}`];
    yield* formatBlock(session, address, prefix);
  }
  const files = entriesAt(PIO.offset.files)
    .map((address) => IFB.at(memory, address))
    .filter((ifb) => fileId === 0 || ifb.fileId === fileId);
  const streams = entriesAt(PIO.offset.streams).map((address) => IRB.at(memory, address));
  yield* title('Process RMS data structures');
  if (files.length === 0) yield '*** No FAB is open ***';
  for (const ifb of files) {
    const name = textOf(memory.readBytes(ifb.address + IFB.lengthBytes, ifb.nameLength));
    yield* title(`IFI ${hex(ifb.fileId, 4)}: ${printable(name)}`);
    yield* block('IFB', ifb.address);
    yield* block('FAB', ifb.fab);
    for (const irb of streams.filter(({ file }) => file === ifb.address)) {
      yield* block('IRB', irb.address);
      yield* block('RAB', irb.rab);
    }
  }
}
