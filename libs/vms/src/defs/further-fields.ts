// Offsets that MACRO-32 programs expect of a $xxxDEF macro, and for which the executive needs no
// accessor. Some are further names for what it does keep. The rest, which docs/executive.md lists,
// belong to parts of V4 that are not here, and stay zero.
import { prefixed, type Symbols } from './symbols';

const SAVED_R0 = 0x88;
const SAVED_REGISTERS = Object.fromEntries(
  Array.from({ length: 12 }, (_, number) => [`L_R${number}`, SAVED_R0 + 4 * number]),
);

// prettier-ignore
const FURTHER_FIELDS = {
  LKB: { L_LKST2: 0x30 },
  PCB: {
    L_WTIME: 0x28,
    L_IPAST: 0x110, L_PMB: 0x11c,
  },
  PHD: {
    ...SAVED_REGISTERS, L_WSL: 0x200,
    L_PAGFIL: 0x1c, B_PAGFIL: 0x1f, W_FLAGS: 0x36, L_BAK: 0x44,
    L_WSLX: 0x48, B_AWSMODE: 0x61,
  },
  JIB: {
    B_DAYTYPES: 0xb, L_PBYTCNT: 0x28, L_PBYTLIM: 0x2c,
    L_JLNAMBL: 0x5c,
  },
  IRP: {
    W_BCNT: 0x32, B_CARCON: 0x3c,
    L_DIAGBUF: 0x4c, L_EXTEND: 0x54,
  },
  UCB: {
    L_STS: 0x64,
    L_LOCKID: 0x20, L_VCB: 0x34, L_SVPN: 0x74, L_PDT: 0x84,
  },
  CCB: { L_DIRP: 0xc },
} as const;

export function furtherFields(block: keyof typeof FURTHER_FIELDS): Symbols {
  return prefixed(`${block}$`, FURTHER_FIELDS[block]);
}
