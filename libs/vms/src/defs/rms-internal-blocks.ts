// What RMS records in P1 space about each open FAB and each connected RAB. The names are V4's, and the
// fields ours.
import { defineBlock } from './block';
import { byte, long, word } from './fields';

/** RMS's pointer page, at PIO$A_BASE. A queue's header is 0 until the queue is first used. */
export const PIO = defineBlock('PIO', 0x10, {
  files: [0x0, long, 'IFBFL'],
  streams: [0x8, long, 'IRBFL'],
});

const HEADER = {
  next: [0x0, long, 'FLINK'],
  previous: [0x4, long, 'BLINK'],
  size: [0x8, word, 'SIZE'],
  mode: [0xb, byte, 'MODE'],
} as const;

/** Internal FAB: one open file, with what it was opened for. The file's name follows it. */
export const IFB = defineBlock('IFB', 0x1c, {
  ...HEADER,
  fileId: [0xc, word, 'IFI'],
  access: [0xe, byte, 'FAC'],
  sharing: [0xf, byte, 'SHR'],
  options: [0x10, long, 'FOP'],
  fab: [0x14, long, 'LAST_FAB'],
  nameLength: [0x18, byte, 'NAMLEN'],
});

/** Internal RAB: one stream of records. */
export const IRB = defineBlock('IRB', 0x18, {
  ...HEADER,
  streamId: [0xc, word, 'ISI'],
  file: [0x10, long, 'IFAB_LNK'],
  rab: [0x14, long, 'LAST_RAB'],
});
