// The command files on the console's own medium: a floppy on the 780, a TU58 cassette on the 730. The
// 750 has none, and its ROMs do the same work by way of the disk's boot block.
import { CLUSTER_DISK_TYPE } from '../../boot';
import { BOOT_FLAG, hex } from '../../defs';

export type CommandFile = readonly string[];

const { CONV, DEBUG, INIBPT } = BOOT_FLAG;

export const MEDIA: Readonly<Record<number, string | undefined>> = { 780: 'floppy', 730: 'TU58' };

/** The boot device's file. Without a medium, what the device's ROM does. */
export function bootFile(model: number, flags: number): CommandFile {
  const loading = MEDIA[model]
    ? ['EXAMINE SP', 'LOAD VMB.EXE/START:@', 'START @']
    : ['LOAD BOOTBLOCK/START:0', 'START 0'];
  return [
    'HALT',
    'INITIALIZE',
    `DEPOSIT R0 ${hex(CLUSTER_DISK_TYPE, 2)}\t\t! device type: a disk on the CI`,
    'DEPOSIT R1 E\t\t! nexus of the adapter',
    'DEPOSIT R2 0\t\t! port of the controller',
    'DEPOSIT R3 0\t\t! unit',
    'DEPOSIT R4 0\t\t! boot block',
    `DEPOSIT R5 ${hex(flags >>> 0)}\t! flags`,
    'FIND/MEMORY\t\t! SP = 200 past the start of 64 KB of good memory',
    ...loading,
  ];
}

export const RESTART_FILE: CommandFile = [
  'DEPOSIT AP 3\t\t! halt code: the power failed',
  'FIND/RPB\t\t! SP = 200 past the RPB, and @ = its restart routine',
  'START @',
];

const CRASH_FILE: CommandFile = [
  'HALT',
  'EXAMINE PC',
  'EXAMINE PSL',
  'EXAMINE/INTERNAL/NEXT:4 0\t! the five stack pointers',
  'DEPOSIT PC FFFFFFFF\t! an address that cannot be fetched from',
  'DEPOSIT PSL 1F0000\t! kernel mode, IPL 31',
  'CONTINUE',
];

export function commandFiles(model: number, flags: number): Record<string, CommandFile> {
  if (!MEDIA[model]) return {};
  return {
    'CRASH.CMD': CRASH_FILE,
    'DEFBOO.CMD': bootFile(model, flags),
    'DU0BOO.CMD': bootFile(model, 0),
    'DU0GEN.CMD': bootFile(model, CONV),
    'DU0XDT.CMD': bootFile(model, CONV | DEBUG | INIBPT),
    'RESTAR.CMD': RESTART_FILE,
  };
}
