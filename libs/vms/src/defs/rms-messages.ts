// The RMS$_ statuses: what can go wrong with a file's name, or with the file.
import { defineMessages } from './status';

export const RMS_MESSAGES = defineMessages('RMS', {
  NORMAL: [0x10001, 'normal successful completion'],
  RTB: [0x181a8, "!UL byte record too large for user's buffer"],
  TNS: [0x181b8, 'terminator not seen'],
  EOF: [0x1827a, 'end of file detected'],
  FEX: [0x18282, 'file already exists, not superseded'],
  FLK: [0x1828a, 'file currently locked by another user'],
  FNF: [0x18292, 'file not found'],
  PRV: [0x1829a, 'insufficient privilege or file protection violation'],
  RNF: [0x182b2, 'record not found'],
  NMF: [0x182ca, 'no more files found'],
  DEV: [0x184c4, 'error in device name or inappropriate device type for operation'],
  DIR: [0x184cc, 'error in directory name'],
  DME: [0x184d4, 'dynamic memory exhausted'],
  FAC: [0x18514, 'record operation not permitted by specified file access (FAC)'],
  FNM: [0x1852c, 'error in file name'],
  FUL: [0x18544, 'device full (insufficient space for allocation)'],
  IFI: [0x18564, 'invalid internal file identifier (IFI) value'],
  LNE: [0x185bc, 'logical name translation count exceeded'],
  NOD: [0x185f4, 'error in node name'],
  SYN: [0x186d4, 'file specification syntax error'],
  TYP: [0x186e4, 'error in file type'],
  VER: [0x186fc, 'error in version number'],
  WLD: [0x18744, 'invalid wildcard operation'],
  ACC: [0x1c002, 'ACP file access failed'],
  DNF: [0x1c04a, 'directory not found'],
});

export const RMS = RMS_MESSAGES.codes;
