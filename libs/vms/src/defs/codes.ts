// The executive's numbered things, with their V4 values.

export const VMS_VERSION = 'V4.0';

/** Block types, as found at offset 10 of anything from pool. */
// prettier-ignore
export const DYN = {
  ADP: 0x1, ACB: 0x2, AQB: 0x3, CEB: 0x4, CRB: 0x5, DDB: 0x6, FCB: 0x7, FRK: 0x8, IDB: 0x9,
  IRP: 0xa, LOG: 0xb, PCB: 0xc, PQB: 0xd, RVT: 0xe, TQE: 0xf, UCB: 0x10, VCB: 0x11, WCB: 0x12,
  BUFIO: 0x13, TYPAHD: 0x14, GSD: 0x15, MVL: 0x16, NET: 0x17, KFE: 0x18, MTL: 0x19, BRDCST: 0x1a,
  CXB: 0x1b, DPT: 0x1e, PFL: 0x23, PTR: 0x25, MBX: 0x2b, IRPE: 0x2c, JIB: 0x2f, TWP: 0x30,
  VCA: 0x32, LKB: 0x35, RSB: 0x36, LKID: 0x37, RSHT: 0x38, CDRP: 0x39, ACL: 0x3f, LNM: 0x40,
  RIGHTSLIST: 0x42, KFD: 0x43, KFPB: 0x44, CIA: 0x45, ORB: 0x49, SCS: 0x60, CI: 0x61, CLU: 0x65,
} as const;

/** Scheduling states. */
// prettier-ignore
export const STATE = {
  COLPG: 1, MWAIT: 2, CEF: 3, PFW: 4, LEF: 5, LEFO: 6, HIB: 7, HIBO: 8, SUSP: 9, SUSPO: 10,
  FPG: 11, COM: 12, COMO: 13, CUR: 14,
} as const;

/** Resources that a process in MWAIT can be waiting for. */
// prettier-ignore
export const RSN = {
  ASTWAIT: 1, MAILBOX: 2, NPDYNMEM: 3, PGFILE: 4, PGDYNMEM: 5, BRKTHRU: 6, IACLOCK: 7, JQUOTA: 8,
  LOCKID: 9, SWPFILE: 10, MPLEMPTY: 11, MPWBUSY: 12, SCS: 13, CLUSTRAN: 14,
} as const;

/** How each resource wait is displayed, from resource 1 up. */
// prettier-ignore
export const RESOURCE_WAIT_NAMES: readonly string[] = [
  'RWAST', 'RWMBX', 'RWNDY', 'RWPGF', 'RWPDY', 'RWBRO', 'RWIAC', 'RWJQO', 'RWLKI', 'RWSWP',
  'RWMPE', 'RWMPB', 'RWSCS', 'RWCLU',
];

// prettier-ignore
export const IPL = {
  ASTDEL: 2, SCHED: 3, IOPOST: 4, QUEUEAST: 6, TIMERFORK: 7, SYNCH: 8, TIMER: 8, SCS: 8,
  MAILBOX: 11, PERFMON: 15, HWCLK: 24, POWER: 31,
} as const;

/** What SCH$RSE can be told has happened to a process. The numbers are ours. */
export const EVT = { AST: 0, EVENT: 1, WAKE: 2, RESUME: 3, PFCOM: 4, FPGA: 5, COLPGA: 6 } as const;

/** Priority boost classes. */
export const PRI = { NULL: 0, IOCOM: 1, RESAVL: 2, TIMER: 2, TOCOM: 3, TICOM: 4 } as const;

/** Privileges, by bit number. */
// prettier-ignore
export const PRV = {
  CMKRNL: 0, CMEXEC: 1, SYSNAM: 2, GRPNAM: 3, ALLSPOOL: 4, DETACH: 5, DIAGNOSE: 6, LOG_IO: 7,
  GROUP: 8, ACNT: 9, PRMCEB: 10, PRMMBX: 11, PSWAPM: 12, ALTPRI: 13, SETPRV: 14, TMPMBX: 15,
  WORLD: 16, MOUNT: 17, OPER: 18, EXQUOTA: 19, NETMBX: 20, VOLPRO: 21, PHY_IO: 22, BUGCHK: 23,
  PRMGBL: 24, SYSGBL: 25, PFNMAP: 26, SHMEM: 27, SYSPRV: 28, BYPASS: 29, SYSLCK: 30, SHARE: 31,
  UPGRADE: 32, DOWNGRADE: 33, GRPPRV: 34, READALL: 35, TMPJNL: 36, PRMJNL: 37, SECURITY: 38,
} as const;
export const ALL_PRIVILEGES = (1n << BigInt(PRV.SECURITY + 1)) - 1n;

/** Turns a table of bit numbers into a table of masks. */
export function masksOf<Name extends string>(bits: Record<Name, number>): Record<Name, number> {
  const masks = Object.entries<number>(bits).map(([name, bit]) => [name, 2 ** bit]);
  return Object.fromEntries(masks) as Record<Name, number>;
}

/** The name that a table gives to a value. */
export function nameOf(table: Readonly<Record<string, number>>, value: number): string | undefined {
  return Object.keys(table).find((name) => table[name] === value);
}
