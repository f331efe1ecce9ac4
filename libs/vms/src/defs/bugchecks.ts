/** Why the executive may stop a node, with the text that the console prints. */
export const BUGCHECKS = {
  BADDALRQSZ: 'Bad memory deallocation request size or address',
  BADQHDR: 'Queue is corrupt',
  CLUEXIT: 'Node voluntarily exiting VAXcluster',
  CNXMGRERR: 'Error detected by VAXcluster Connection Manager',
  DOUBLDEALO: 'Double deallocation of memory block',
  HALT: 'Halt instruction restart',
  INCONSTATE: 'Inconsistent system state',
  INSNONPAGED: 'Insufficient nonpaged pool',
  INVEXCEPTN: 'Exception while above ASTDEL or on interrupt stack',
  KRNLSTAKNV: 'Kernel stack not valid',
  LOCKMGRERR: 'Error detected by Lock Manager',
  MACHINECHK: 'Machine check while in kernel mode',
  NOTPCB: 'Structure is not a PCB',
  PGFIPLHI: 'Page fault with IPL too high',
  QUEUEMPTY: 'Queue unexpectedly empty',
  RESEXH: 'Resources exhausted, system shutting down',
  SSRVEXCEPT: 'Unexpected system service exception',
  UNXINTEXC: 'Unexpected interrupt or exception',
} as const;
export type BugcheckName = keyof typeof BUGCHECKS;

/** Thrown when an invariant fails. It stops this node and no other. */
export class Bugcheck extends Error {
  constructor(
    readonly code: BugcheckName,
    readonly detail?: string,
  ) {
    super(`${code}, ${BUGCHECKS[code]}${detail === undefined ? '' : ` (${detail})`}`);
  }
}
