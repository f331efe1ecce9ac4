// What SYSGEN and SYSBOOT tell of each parameter besides its range: its unit, its groups, and whether
// it is dynamic. The executive reads a dynamic one each time it needs it, and any other only at boot.
import { NUMERIC_PARAMETERS, type ParameterName, TEXT_PARAMETERS } from '../defs';

/** Each matches whole names, and the first that matches counts. */
const anyOf = (names: string): RegExp => new RegExp(`^(${names.trim().replace(/\s+/g, '|')})$`);

const UNITS: Readonly<Record<string, RegExp>> = {
  Ascii: anyOf('SCSNODE DISK_QUORUM STARTUP_P.'),
  Boolean: anyOf('BUG.* DUMPBUG'),
  '10Ms': anyOf('QUANTUM IOTA AWSTIME EXTRACPU PQL_.CPULM'),
  Seconds: anyOf('.*WAIT .*INTERVAL'),
  'Flts/10Sec': anyOf('PFRAT.'),
  Bytes: anyOf(
    'N?PAGE(DYN|VIR) .RPSIZE LRPMIN MAXBUF DEFMBX.* TTY_TYPAHDSZ DLCKEXTRASTK PQL_.BYTLM',
  ),
  Packets: anyOf('.RPCOUNTV?'),
  Blocks: anyOf('PAGEFILE SWAPFILE'),
  Processes: anyOf('MAXPROCESSCNT PQL_.PRCLM'),
  Slots: anyOf('BALSETCNT'),
  Sections: anyOf('GBLSECTIONS PROCSECTCNT'),
  Channels: anyOf('CHANNELCNT'),
  Entries: anyOf('LOCKIDTBL.* RESHASHTBL'),
  Votes: anyOf('.*VOTES QUORUM'),
  Priority: anyOf('DEFPRI ACP_BASEPRIO'),
  Jobs: anyOf('.JOBLIM'),
  Retries: anyOf('LOCKRETRY'),
  Asts: anyOf('PQL_.ASTLM'),
  'I/O': anyOf('PQL_..IOLM'),
  Locks: anyOf('PQL_.ENQLM'),
  Files: anyOf('PQL_.FILLM'),
  Timers: anyOf('PQL_.TQELM'),
  'Bit-Encode': anyOf('TTY_DEFCHAR2?'),
  'Prot-mask': anyOf('RMS_FILEPROT'),
  'UIC Group': anyOf('MAXSYSGROUP'),
  Pages: anyOf(`.*PAGES .*PAGECNT .*PGCNT .*WS.* SYSMWCNT FREE.* MPW_.* PFCDEFAULT BORROWLIM GROWLIM
    GBLPAGFIL CTLIMGLIM IMGIOCNT CLISYMTBL SPTREQ PQL_.PGFLQUOTA`),
};

const SPECIFIC_GROUPS = {
  ACP: anyOf('ACP_.*'),
  CLUSTER: anyOf('.*VOTES .*QUORUM QDSKINTERVAL RECNXINTERVAL LOCKDIRWT'),
  JOB: anyOf('DEFPRI .JOBLIM'),
  LGI: anyOf('LGI_.*'),
  PQL: anyOf('PQL_.*'),
  RMS: anyOf('RMS_.*'),
  SCS: anyOf('SCS.*'),
  SPECIAL: anyOf(`CTLIMGLIM CTLPAGES IMGIOCNT PIOPAGES LRPMIN SRPSIZE LOCKRETRY IOTA PHYSICALPAGES
    CHANNELCNT DLCKEXTRASTK`),
  TTY: anyOf('TTY_.*'),
};

const DYNAMIC = anyOf(`PQL_.* USERD. QUANTUM IOTA DEFPRI .JOBLIM LGI_.* EXTRACPU MAXSYSGROUP MAXBUF
  DEFMBX.* PFCDEFAULT PFRAT. WSINC WSDEC AWSMIN AWSTIME BORROWLIM GROWLIM SWPOUTPGCNT LONGWAIT
  DORMANTWAIT DEADLOCK_WAIT BUGREBOOT BUGCHECKFATAL ACP_BASEPRIO LOCKRETRY CLISYMTBL
  LOCKIDTBL_MAX`);

const MAJOR = anyOf(`PFCDEFAULT GBLSECTIONS GBLPAGES MAXPROCESSCNT SYSMWCNT BALSETCNT .RPCOUNT WSMAX
  N?PAGEDYN VIRTUALPAGECNT QUANTUM PFRAT. WSINC WSDEC FREELIM FREEGOAL GROWLIM BORROWLIM LOCKIDTBL
  RESHASHTBL`);

export const isDynamic = (name: string): boolean => DYNAMIC.test(name);

export const unitOf = (name: string): string =>
  Object.keys(UNITS).find((unit) => UNITS[unit].test(name)) ?? '';

const matching = (pattern: RegExp) => (name: string) => pattern.test(name);

export const GROUPS: Readonly<Record<string, (name: string) => boolean>> = {
  ...Object.fromEntries(
    Object.entries(SPECIFIC_GROUPS).map(([group, pattern]) => [group, matching(pattern)]),
  ),
  ALL: (name) => !SPECIFIC_GROUPS.SPECIAL.test(name),
  DYNAMIC: isDynamic,
  MAJOR: matching(MAJOR),
  SYS: (name) => !Object.values(SPECIFIC_GROUPS).some((pattern) => pattern.test(name)),
};

/** A node's name and number go with its socket on the CI, and the others describe the machine. */
export const isFixed = matching(anyOf('SCSNODE SCSSYSTEMID MODEL BOOT_FLAGS'));

export const ALL_NAMES = Object.keys({
  ...NUMERIC_PARAMETERS,
  ...TEXT_PARAMETERS,
}) as readonly ParameterName[];

/** Those that SET and SHOW take by name. The startup procedure has a qualifier instead. */
export const SHOWN_NAMES = ALL_NAMES.filter(
  (name) => !['MODEL', 'BOOT_FLAGS', 'STARTUP'].includes(name),
);
