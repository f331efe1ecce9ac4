// SHOW WORKING_SET and SET WORKING_SET: the limits on how much memory this process holds.
import { type Command, integerIn } from '../../cli';
import { fao, type Frame, PCB_STATUS } from '../../exec';
import { putLines } from '../../rtl';
import { display, OUTPUT_QUALIFIER } from '../file-access';

const { DISAWS } = PCB_STATUS;
const MOST_PAGES = 2 ** 31 - 1;

function describe({ exec, pcb }: Frame): string[] {
  const header = exec.addressSpaces.headerOf(pcb);
  return [
    fao(
      '  Working Set      /Limit= !UL   /Quota= !UL    /Extent= !UL',
      header.defaultWorkingSet,
      header.workingSetQuota,
      header.workingSetExtent,
    ),
    fao(
      '  Adjustment !8AS  Authorized Quota= !UL  Authorized Extent= !UL',
      (pcb.status & DISAWS) === 0 ? 'enabled' : 'disabled',
      header.authorizedQuota,
      header.authorizedExtent,
    ),
  ];
}

export const showWorkingSet: Command = {
  name: 'SHOW WORKING_SET',
  help: "Shows the limits on your process's working set.",
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  run: (frame, command) => display(frame, 'SHOW', command.value('OUTPUT'), describe(frame)),
};

export const setWorkingSet: Command = {
  name: 'SET WORKING_SET',
  help: "Changes the limits on your process's working set, within what you are authorized.",
  qualifiers: {
    ADJUST: { help: 'With NO, the system leaves the limit alone whatever the fault rate.' },
    EXTENT: { help: 'The most pages, while memory is plentiful.', value: 'required' },
    LIMIT: { help: 'The limit with which each image starts.', value: 'required' },
    LOG: { help: 'Shows the new limits.' },
    QUOTA: { help: 'The most pages that you can count on.', value: 'required' },
  },
  *run(frame, command) {
    const { exec, pcb } = frame;
    const header = exec.addressSpaces.headerOf(pcb);
    const pages = (name: string, present: number): number => {
      const text = command.value(name);
      return text === undefined ? present : integerIn(text, 0, MOST_PAGES);
    };
    exec.addressSpaces.setLimits(pcb, {
      initial: pages('LIMIT', header.defaultWorkingSet),
      quota: pages('QUOTA', header.workingSetQuota),
      extent: pages('EXTENT', header.workingSetExtent),
    });
    const adjusts = command.has('ADJUST', (pcb.status & DISAWS) === 0);
    pcb.status = adjusts ? pcb.status & ~DISAWS : pcb.status | DISAWS;
    if (command.has('LOG')) yield* putLines(frame, describe(frame));
  },
};
