// Messages that any facility may use, by adding its own number and a severity to their codes.
import { defineMessages } from './status';

export const SHARED_MESSAGES = defineMessages('NONAME', {
  APPENDEDB: [0x1000, '!AS appended to !AS (!UL block!%S)'],
  APPENDEDR: [0x1008, '!AS appended to !AS (!UL record!%S)'],
  CLOSEIN: [0x1050, 'error closing !AS as input'],
  CLOSEOUT: [0x1058, 'error closing !AS as output'],
  COPIEDB: [0x1060, '!AS copied to !AS (!UL block!%S)'],
  COPIEDR: [0x1068, '!AS copied to !AS (!UL record!%S)'],
  CREATED: [0x1070, '!AS created'],
  NEWFILES: [0x1090, '!UL file!%S created'],
  OPENIN: [0x1098, 'error opening !AS as input'],
  OPENOUT: [0x10a0, 'error opening !AS as output'],
  READERR: [0x10b0, 'error reading !AS'],
  REPLACED: [0x10b8, '!AS being replaced'],
  WRITEERR: [0x10d0, 'error writing !AS'],
  SYNTAX: [0x10f8, "error parsing '!AS'"],
  NOVALUE: [0x1100, "'!AS' keyword requires a value"],
  BADKEY: [0x1108, "'!AS' is an invalid keyword"],
  BADVALUE: [0x1110, "'!AS' is an invalid keyword value"],
  BADLOGIC: [0x1120, 'internal logic error detected'],
  NOWILD: [0x1128, 'no wildcard permitted'],
  TEXT: [0x1130, '!AS'],
  SYSERROR: [0x11b0, 'system service error'],
  SEARCHFAIL: [0x1238, 'error searching for !AS'],
  PARSEFAIL: [0x1248, 'error parsing !AS'],
  INSVIRMEM: [0x12f0, 'insufficient virtual memory'],
});
