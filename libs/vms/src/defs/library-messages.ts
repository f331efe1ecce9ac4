// The LIB$_ statuses of the run-time library.
import { defineMessages } from './status';

export const LIBRARY_MESSAGES = defineMessages('LIB', {
  NORMAL: [0x158001, 'normal successful completion'],
  STRTRU: [0x158011, 'string truncated'],
  INSVIRMEM: [0x158214, 'insufficient virtual memory'],
  INPSTRTRU: [0x15821c, 'input string truncated'],
  INVSTRDES: [0x158224, 'invalid string descriptor'],
  INVARG: [0x158234, 'invalid argument(s)'],
  ATTCONSTO: [0x15827c, 'attempt to continue from stop'],
});

export const LIB = LIBRARY_MESSAGES.codes;
