/** Why the executive may stop a node, with the text that the console prints. */
export const BUGCHECKS = {
  BADDALRQSZ: 'Bad memory deallocation request size or address',
  BADPAGFILD: 'Bad page file or swap file address',
  BADPFN: 'PFN database is corrupt',
  BADPHD: 'Process header is corrupt',
  BADPTE: 'Page table entry is corrupt',
  BADQHDR: 'Queue is corrupt',
  BADRSEIPL: 'Bad IPL at entrance to RSE',
  CLUEXIT: 'Node voluntarily exiting VAXcluster',
  CNXMGRERR: 'Error detected by VAXcluster Connection Manager',
  DOUBLDEALO: 'Double deallocation of memory block',
  FATALEXCPT: 'Fatal executive or kernel mode exception',
  HALT: 'Halt instruction restart',
  INCONSTATE: 'Inconsistent system state',
  INSNONPAGED: 'Insufficient nonpaged pool',
  INVEXCEPTN: 'Exception while above ASTDEL or on interrupt stack',
  KRNLSTAKNV: 'Kernel stack not valid',
  LOCKMGRERR: 'Error detected by Lock Manager',
  MACHINECHK: 'Machine check while in kernel mode',
  MTXCNTNONZ: 'Mutex count nonzero at system service exit',
  NOTPCB: 'Structure is not a PCB',
  OPERATOR: 'Operator requested system shutdown',
  PGFIPLHI: 'Page fault with IPL too high',
  QUEUEMPTY: 'Queue unexpectedly empty',
  RESEXH: 'Resources exhausted, system shutting down',
  SSRVEXCEPT: 'Unexpected system service exception',
  UNABLCREVA: 'Unable to create virtual address space',
  UNXINTEXC: 'Unexpected interrupt or exception',
  WSLENOVAL: 'Working set list entry not valid',
  STATENTSVD: 'Software state not saved during powerfail',
  MODRELNBAK: 'No backing store address for modified page',
  NOHDJMT: 'Error detected by journaling',
} as const;
export type BugcheckName = keyof typeof BUGCHECKS;

// prettier-ignore
const V4_CODES: Partial<Record<string, number>> = {
  FATALEXCPT: 0x130, INVEXCEPTN: 0x1c8, KRNLSTAKNV: 0x208, NOTPCB: 0x2d8, PGFIPLHI: 0x358,
  QUEUEMPTY: 0x388, SSRVEXCEPT: 0x3c0, OPERATOR: 0x470, MODRELNBAK: 0x220, NOHDJMT: 0x600,
};
const OUR_FIRST_CODE = 0x1000;

/** What the BUG_CHECK macro puts in front of the code. */
export const BUGW_OPCODE = 0xfeff;

/** The BUG$_ symbols, for the BUG_CHECK macro. */
export const BUG = Object.fromEntries(
  Object.keys(BUGCHECKS).map((name, index) => [name, V4_CODES[name] ?? OUR_FIRST_CODE + 8 * index]),
) as Readonly<Record<BugcheckName, number>>;

/** Thrown when an invariant fails. It stops this node and no other. */
export class Bugcheck extends Error {
  constructor(
    readonly code: BugcheckName,
    readonly detail?: string,
    /** Where it was declared, if that is not where the processor now stands. */
    readonly place?: { readonly pc: number; readonly psl: number },
  ) {
    super(`${code}, ${BUGCHECKS[code]}${detail === undefined ? '' : ` (${detail})`}`);
  }
}
