// The numbers that programs use with devices: functions, characteristics and item codes.

// prettier-ignore
export const IO_FUNCTION = {
  WRITEPBLK: 0xb, READPBLK: 0xc, SETCHAR: 0x1a, SENSECHAR: 0x1b, WRITELBLK: 0x20, READLBLK: 0x21,
  SETMODE: 0x23, SENSEMODE: 0x27, WRITEOF: 0x28, WRITEVBLK: 0x30, READVBLK: 0x31, READPROMPT: 0x37,
  ACCESS: 0x32, DEACCESS: 0x34,
} as const;

/** A bit's meaning depends on the device and the function. */
// prettier-ignore
export const IO_MODIFIER_BITS = {
  NOECHO: 6, TIMED: 7, CVTLOW: 8, NOFILTR: 9, DSABLMBX: 10, PURGE: 11, TRMNOECHO: 12, REFRESH: 13,
  ESCAPE: 14, EXTEND: 15,
  CANCTRLO: 6, ENABLMBX: 7, NOFORMAT: 8, BREAKTHRU: 9,
  TYPEAHDCNT: 6, CTRLYAST: 7, CTRLCAST: 8, OUTBAND: 10, INCLUDE: 11,
  NOW: 6, READATTN: 7, WRTATTN: 8, SETPROT: 9, NORSWAIT: 10,
  INTERRUPT: 6, ABORT: 8, SYNCH: 9,
} as const;

export const DEVICE_CLASS = { DISK: 1, TAPE: 2, CARD: 65, TERM: 66, LP: 67, MAILBOX: 160 } as const;
export const DEVICE_TYPE = { RP07: 7, RA81: 21, LP11: 1, MBX: 1, NULL: 3 } as const;

// prettier-ignore
export const DEVICE_BITS = {
  REC: 0, CCL: 1, TRM: 2, DIR: 3, SDI: 4, SQD: 5, SPL: 6, OPR: 7, RCT: 8, NET: 13, FOD: 14, DUA: 15,
  SHR: 16, GEN: 17, AVL: 18, MNT: 19, MBX: 20, DMT: 21, ELG: 22, ALL: 23, FOR: 24, SWL: 25, IDV: 26,
  ODV: 27, RND: 28, RTM: 29, RCK: 30, WCK: 31,
} as const;

/** A terminal's UCB$L_DEVDEPEND. The top byte is the length of its page. */
// prettier-ignore
export const TERMINAL_BITS = {
  PASSALL: 0, NOECHO: 1, NOTYPEAHD: 2, ESCAPE: 3, HOSTSYNC: 4, TTSYNC: 5, SCRIPT: 6, LOWER: 7,
  MECHTAB: 8, WRAP: 9, CRFILL: 10, LFFILL: 11, SCOPE: 12, REMOTE: 13, EIGHTBIT: 15, MBXDSABL: 16,
  NOBRDCST: 17, READSYNC: 18, MECHFORM: 19, HALFDUP: 20, MODEM: 21,
} as const;
export const PAGE_LENGTH_SHIFT = 24;

/** A terminal's UCB$L_DEVDEPND2. */
// prettier-ignore
export const TERMINAL2_BITS = {
  LOCALECHO: 0, AUTOBAUD: 1, HANGUP: 2, MODHANGUP: 3, BRDCSTMBX: 4, EDITING: 12, INSERT: 13,
  PASTHRU: 18, APP_KEYPAD: 23, ANSICRT: 24, REGIS: 25, BLOCK: 26, AVO: 27, EDIT: 28, DECCRT: 29,
} as const;

// prettier-ignore
export const TERMINAL_TYPE = {
  UNKNOWN: 0, LA36: 32, LA120: 33, VT52: 64, VT100: 96, VT200_SERIES: 110,
} as const;

/** The items of a terminal read with IO$M_EXTEND. */
// prettier-ignore
export const READ_ITEM = {
  MODIFIERS: 0, TIMEOUT: 2, TERM: 3, PROMPT: 4, INISTRNG: 5, INIOFFSET: 8,
} as const;

// prettier-ignore
export const READ_MODIFIER_BITS = {
  TM_NOECHO: 6, TM_TIMED: 7, TM_CVTLOW: 8, TM_NOFILTR: 9, TM_DSABLMBX: 10, TM_PURGE: 11,
  TM_TRMNOECHO: 12, TM_REFRESH: 13, TM_ESCAPE: 14, TM_NOEDIT: 15, TM_NORECALL: 16,
} as const;

/** The first word of a message that a driver sends to a mailbox. */
// prettier-ignore
export const DEVICE_MESSAGE = {
  TRMUNSOLIC: 1, TRMHANGUP: 6, TRMBRDCST: 83,
  ABORT: 48, CONFIRM: 49, DISCON: 51, EXIT: 52, PATHLOST: 54, REJECT: 56, THIRDPARTY: 57,
} as const;

export const BROADCAST_TARGET = { DEVICE: 1, USERNAME: 2, ALLUSERS: 3, ALLTERMS: 4 } as const;
/** Who a broadcast is from. SET BROADCAST turns each off. */
// prettier-ignore
export const BROADCAST_CLASS = {
  GENERAL: 0, PHONE: 1, MAIL: 2, DCL: 3, QUEUE: 4, SHUTDOWN: 5, URGENT: 6, OPCOM: 7,
  USER1: 32, USER2: 33, USER3: 34, USER4: 35, USER5: 36, USER6: 37, USER7: 38, USER8: 39,
  USER9: 40, USER10: 41, USER11: 42, USER12: 43, USER13: 44, USER14: 45, USER15: 46, USER16: 47,
} as const;
export const BROADCAST_FLAG_BITS = { SCREEN: 8, BOTTOM: 9, NOREFRESH: 10, CLUSTER: 11 } as const;

/** $GETDVI's items. Those named as a characteristic is give that one bit. */
// prettier-ignore
export const DVI = {
  DEVCHAR: 2, DEVCLASS: 4, DEVTYPE: 6, DEVBUFSIZ: 8, DEVDEPEND: 10, UNIT: 12, PID: 14, OWNUIC: 16,
  VPROT: 18, ERRCNT: 20, OPCNT: 22, MAXBLOCK: 26, DEVDEPEND2: 28, REFCNT: 30, DEVNAM: 32,
  VOLNAM: 34, FREEBLOCKS: 42,
  REC: 70, CCL: 72, TRM: 74, DIR: 76, SDI: 78, SQD: 80, SPL: 82, OPR: 84, RCT: 86, NET: 88, FOD: 90,
  DUA: 92, SHR: 94, GEN: 96, AVL: 98, MNT: 100, MBX: 102, DMT: 104, ELG: 106, ALL: 108, FOR: 110,
  SWL: 112, IDV: 114, ODV: 116, RND: 118, RTM: 120, RCK: 122, WCK: 124,
  TT_PASSALL: 126, TT_NOECHO: 128, TT_NOTYPEAHD: 130, TT_ESCAPE: 132, TT_HOSTSYNC: 134,
  TT_TTSYNC: 136, TT_SCRIPT: 138, TT_LOWER: 140, TT_MECHTAB: 142, TT_WRAP: 144, TT_CRFILL: 146,
  TT_LFFILL: 148, TT_SCOPE: 150, TT_REMOTE: 152, TT_EIGHTBIT: 154, TT_MBXDSABL: 156,
  TT_NOBRDCST: 158, TT_READSYNC: 160, TT_MECHFORM: 162, TT_HALFDUP: 164, TT_MODEM: 166,
  TT_PAGE: 170, TT_LOCALECHO: 172, TT_AUTOBAUD: 174, TT_HANGUP: 176, TT_MODHANGUP: 178,
  TT_BRDCSTMBX: 180, TT_EDITING: 190, TT_INSERT: 192, TT_PASTHRU: 202, TT_APP_KEYPAD: 210,
  TT_ANSICRT: 214, TT_REGIS: 216, TT_BLOCK: 218, TT_AVO: 220, TT_EDIT: 222, TT_DECCRT: 224,
  STS: 226, DEVSTS: 228, DEVCHAR2: 230, FULLDEVNAM: 232, ALLDEVNAM: 236,
} as const;

/** In UCB$L_DEVCHAR2: every node of the cluster can use it, and its name may start with the node's. */
export const DEVICE2_BITS = { CLU: 0, NNM: 9 } as const;
