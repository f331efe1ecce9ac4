// SHOW QUOTA. No volume has a quota file, so it answers as VMS does for such a volume.
import type { Command } from '../../cli';
import { DVI, SS, VmsError } from '../../defs';
import { askDevice, longOf } from '../../rtl';

export const showQuota: Command = {
  name: 'SHOW QUOTA',
  help: "Says that disk quotas are not enabled. SHOW DEVICES gives a disk's free space, and SHOW PROCESS/QUOTAS your other limits.",
  qualifiers: {
    DISK: { help: 'The disk. The default is SYS$DISK.', value: 'required' },
    USER: { help: 'The UIC. The default is your own.', value: 'required' },
  },
  *run(frame, command) {
    const hasFiles = longOf(yield* askDevice(frame, DVI.DIR, command.value('DISK') ?? 'SYS$DISK'));
    throw new VmsError(hasFiles ? SS.QFNOTACT : SS.NOTFILEDEV);
  },
};
