// SHOW MEMORY: this node's physical memory, process slots and nonpaged pool.
import { PAGE_BYTES } from '@vaxcluster/vax';
import type { Command } from '../../cli';
import { type Executive, fao } from '../../exec';
import { display, OUTPUT_QUALIFIER } from '../file-access';

function usage(heading: string, label: string, total: number, used: number): string[] {
  return [
    fao('!32AS       Total        Free      In Use', heading),
    fao('  !30AS!12UL!12UL!12UL', label, total, total - used, used),
  ];
}

const SECTIONS: Readonly<Record<string, (exec: Executive) => string[]>> = {
  PHYSICAL_PAGES: ({ parameters: { PHYSICALPAGES }, pageFrames }) =>
    usage(
      'Physical Memory Usage (pages):',
      `Main Memory (${((PHYSICALPAGES * PAGE_BYTES) / 2 ** 20).toFixed(2)}Mb)`,
      PHYSICALPAGES,
      PHYSICALPAGES - pageFrames.freeCount,
    ),
  SLOTS: ({ parameters, processes }) =>
    usage(
      'Slot Usage (slots):',
      'Process Entry Slots',
      parameters.MAXPROCESSCNT,
      processes.all().length,
    ),
  POOL: ({ pool }) => [
    fao('!56AS      In Use', 'Dynamic Memory Usage (bytes):'),
    fao('  !54AS!12UL', 'Nonpaged Dynamic Memory', pool.countUsedBytes()),
  ],
};

export const showMemory: Command = {
  name: 'SHOW MEMORY',
  help: "Shows how much of this node's memory is in use.",
  qualifiers: {
    OUTPUT: OUTPUT_QUALIFIER,
    PHYSICAL_PAGES: { help: 'Only physical memory.' },
    POOL: { help: 'Only pool.' },
    SLOTS: { help: 'Only process slots.' },
  },
  run(frame, command) {
    const { exec } = frame;
    const names = Object.keys(SECTIONS);
    const chosen = names.filter((name) => command.has(name));
    return display(frame, 'SHOW', command.value('OUTPUT'), [
      fao('              System Memory Resources on !%D', exec.timers.now),
      ...(chosen.length > 0 ? chosen : names).flatMap((name) => ['', ...SECTIONS[name](exec)]),
    ]);
  },
};
