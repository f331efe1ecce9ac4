// SYSGEN parameters. Boot copies them into cells of the system image, and the executive reads them
// there. Sizes of pool, tables and quotas suit a modern host rather than V4's.
import { type Block, defineCells, type Field, type View } from './block';
import { SYSTEM_IDS } from './boot-blocks';
import { byte, type FieldKind, long, padded, word } from './fields';
import { MEMORY_PARAMETERS } from './memory-parameters';

type Parameter = readonly [symbol: string, initial: number, minimum: number, maximum: number];

export const NUMERIC_PARAMETERS = {
  ...MEMORY_PARAMETERS,
  MAXPROCESSCNT: ['SGN$GW_MAXPRCCT', 128, 12, 1024],
  INTSTKPAGES: ['SGN$GW_ISPPGCT', 2, 2, 64],
  CHANNELCNT: ['SGN$GW_PCHANCNT', 127, 31, 2047],
  MAXBUF: ['IOC$GW_MAXBUF', 8192, 1200, 32_000],
  TTY_TYPAHDSZ: ['TTY$GW_TYPAHDSZ', 1024, 78, 32_000],
  TTY_DEFCHAR: ['TTY$GL_DEFCHAR', 0x180891b0, 0, 0xffffffff],
  TTY_DEFCHAR2: ['TTY$GL_DEFCHAR2', 0x21001000, 0, 0xffffffff],
  DEFMBXBUFQUO: ['IOC$GW_MBXBFQUO', 1056, 256, 60_000],
  DEFMBXMXMSG: ['IOC$GW_MBXMXMSG', 256, 64, 60_000],
  QUANTUM: ['SCH$GW_QUAN', 20, 2, 32_767],
  IOTA: ['SCH$GW_IOTA', 2, 0, 32_767],
  DEFPRI: ['SYS$GB_DEFPRI', 4, 1, 31],
  ACP_BASEPRIO: ['ACP$GB_BASEPRIO', 8, 4, 31],
  LOCKRETRY: ['EXE$GL_LOCKRTRY', 100_000, 1, 2_000_000_000],
  IJOBLIM: ['SYS$GW_IJOBLIM', 1024, 0, 1024],
  RMS_FILEPROT: ['SYS$GW_FILEPROT', 0xaa00, 0, 0xffff],
  MAXSYSGROUP: ['EXE$GL_SYSUIC', 8, 1, 32_768],
  EXTRACPU: ['SGN$GL_EXTRACPU', 1000, 0, 1_000_000],
  BUGCHECKFATAL: ['EXE$GB_BUGCHKFATAL', 0, 0, 1],
  PQL_DASTLM: ['PQL$GDASTLM', 100, 0, 65_535],
  PQL_MASTLM: ['PQL$GMASTLM', 4, 0, 65_535],
  PQL_DBIOLM: ['PQL$GDBIOLM', 18, 1, 65_535],
  PQL_MBIOLM: ['PQL$GMBIOLM', 4, 1, 65_535],
  PQL_DBYTLM: ['PQL$GDBYTLM', 65_536, 4096, 16_777_216],
  PQL_MBYTLM: ['PQL$GMBYTLM', 4096, 4096, 16_777_216],
  PQL_DCPULM: ['PQL$GDCPULM', 0, 0, 2_000_000_000],
  PQL_MCPULM: ['PQL$GMCPULM', 0, 0, 2_000_000_000],
  PQL_DDIOLM: ['PQL$GDDIOLM', 18, 1, 65_535],
  PQL_MDIOLM: ['PQL$GMDIOLM', 4, 1, 65_535],
  PQL_DENQLM: ['PQL$GDENQLM', 300, 0, 65_535],
  PQL_MENQLM: ['PQL$GMENQLM', 4, 0, 65_535],
  PQL_DFILLM: ['PQL$GDFILLM', 64, 0, 65_535],
  PQL_MFILLM: ['PQL$GMFILLM', 2, 0, 65_535],
  PQL_DPGFLQUOTA: ['PQL$GDPGFLQUOTA', 65_536, 0, 16_777_216],
  PQL_MPGFLQUOTA: ['PQL$GMPGFLQUOTA', 512, 0, 16_777_216],
  PQL_DPRCLM: ['PQL$GDPRCLM', 8, 0, 65_535],
  PQL_MPRCLM: ['PQL$GMPRCLM', 0, 0, 65_535],
  PQL_DTQELM: ['PQL$GDTQELM', 16, 0, 65_535],
  PQL_MTQELM: ['PQL$GMTQELM', 0, 0, 65_535],
  PQL_DWSDEFAULT: ['PQL$GDWSDEFAULT', 32_768, 10, 65_535],
  PQL_MWSDEFAULT: ['PQL$GMWSDEFAULT', 60, 10, 65_535],
  PQL_DWSQUOTA: ['PQL$GDWSQUOTA', 32_768, 10, 65_535],
  PQL_MWSQUOTA: ['PQL$GMWSQUOTA', 60, 10, 65_535],
  PQL_DWSEXTENT: ['PQL$GDWSEXTENT', 32_768, 10, 65_535],
  PQL_MWSEXTENT: ['PQL$GMWSEXTENT', 60, 10, 65_535],
  BUGREBOOT: ['EXE$GB_BUGREBOOT', 1, 0, 1],
  DUMPBUG: ['EXE$GB_DUMPBUG', 1, 0, 1],
  SCSSYSTEMID: ['SCS$GL_SYSTEMID', 1025, 1, 65_535],
  VOTES: ['CLU$GW_VOTES', 1, 0, 127],
  QUORUM: ['CLU$GW_QUORUM', 1, 1, 2048],
  EXPECTED_VOTES: ['CLU$GW_EXP_VOTES', 1, 1, 2048],
  QDSKVOTES: ['CLU$GW_QDSKVOTES', 1, 0, 127],
  QDSKINTERVAL: ['CLU$GW_QDSKINTERVAL', 1, 1, 32_767],
  RECNXINTERVAL: ['CLU$GW_RECNXINT', 3, 1, 32_767],
  LOCKDIRWT: ['CLU$GW_LCKDIRWT', 1, 0, 255],
  LOCKIDTBL: ['LCK$GL_IDTBLSIZ', 1024, 40, 65_535],
  LOCKIDTBL_MAX: ['LCK$GL_IDTBLMAX', 65_535, 40, 65_535],
  RESHASHTBL: ['LCK$GL_HTBLSIZ', 16_384, 1, 65_536],
  DEADLOCK_WAIT: ['LCK$GL_WAITTIME', 10, 0, 1_000_000],
  DLCKEXTRASTK: ['LCK$GL_EXTRASTK', 512, 0, 32_768],
  // These two describe the machine, so SYSGEN does not show them.
  MODEL: ['EXE$GW_CPUMODEL', 780, 730, 780],
  BOOT_FLAGS: ['EXE$GL_DEFBOOTR5', 0, 0, 0xffffffff],
  // The executive leaves these to the site's own programs and procedures.
  USERD1: ['SGN$GL_USERD1', 0, 0, 0xffffffff],
  USERD2: ['SGN$GL_USERD2', 0, 0, 0xffffffff],
  USER3: ['SGN$GL_USER3', 0, 0, 0xffffffff],
  USER4: ['SGN$GL_USER4', 0, 0, 0xffffffff],
} as const satisfies Record<string, Parameter>;

type TextParameter = readonly [symbol: string, initial: string, sizeBytes: number, kind: string];

const forStartup = (n: number): TextParameter => [`SGN$GB_STARTUP_P${n}`, '', 4, 'a word'];

export const TEXT_PARAMETERS = {
  SCSNODE: ['SCS$GB_NODENAME', '', 8, 'a name'],
  DISK_QUORUM: ['CLU$GB_QDISK', '', 16, 'a device name such as DUA0'],
  STARTUP: ['EXE$GT_STARTUP', 'SYS$SYSTEM:STARTUP.COM', 64, 'a file specification'],
  STARTUP_P1: forStartup(1),
  STARTUP_P2: forStartup(2),
  STARTUP_P3: forStartup(3),
  STARTUP_P4: forStartup(4),
} as const satisfies Record<string, TextParameter>;

type NumericName = keyof typeof NUMERIC_PARAMETERS;
type TextName = keyof typeof TEXT_PARAMETERS;
export type ParameterName = NumericName | TextName;

export type ParameterValues = Readonly<Record<TextName, string> & Record<NumericName, number>>;
/** A node's name, and whichever parameters differ from their defaults. */
export type ParameterSettings = Pick<ParameterValues, 'SCSNODE'> & Partial<ParameterValues>;

export const isTextParameter = (name: string): name is TextName =>
  Object.hasOwn(TEXT_PARAMETERS, name);

function kindOf(symbol: string): FieldKind<number> {
  if (symbol.includes('$GB_')) return byte;
  return symbol.includes('$GW_') ? word : long;
}

export const PARAMETER_CELLS = defineCells({
  ...Object.fromEntries(
    Object.entries(TEXT_PARAMETERS).map(([name, [symbol, , size]]) => [
      name,
      [padded(size), symbol],
    ]),
  ),
  ...Object.fromEntries(
    Object.entries(NUMERIC_PARAMETERS).map(([name, [symbol]]) => [name, [kindOf(symbol), symbol]]),
  ),
}) as Block<Record<TextName, Field<string>> & Record<NumericName, Field<number>>>;
export type SystemParameters = View<typeof PARAMETER_CELLS>;

const DEFAULTS = Object.fromEntries(
  Object.entries({ ...NUMERIC_PARAMETERS, ...TEXT_PARAMETERS }).map(([name, row]) => [
    name,
    row[1],
  ]),
) as ParameterValues;

export class ParameterError extends Error {}

export const NODE_NAME_PATTERN = /^[A-Z][A-Z0-9]{0,5}$/;

/** Throws a {@link ParameterError} unless there is such a parameter, and it can have this value. */
export function checkParameter(name: string, value: number | string): void {
  if (isTextParameter(name)) {
    const [, , sizeBytes, kind] = TEXT_PARAMETERS[name];
    const pattern = name === 'STARTUP' ? /^[A-Z\d$_:.;[\]-]+$/ : /^[A-Z\d$_:]*$/;
    if (typeof value === 'string' && value.length <= sizeBytes && pattern.test(value)) return;
    throw new ParameterError(
      `${name} must be ${kind}, of up to ${sizeBytes} characters, not ${value}`,
    );
  }
  if (!Object.hasOwn(NUMERIC_PARAMETERS, name))
    throw new ParameterError(`there is no SYSGEN parameter ${name}`);
  if (name === 'MODEL' && !Object.hasOwn(SYSTEM_IDS, value))
    throw new ParameterError(`the model must be 780, 750 or 730, not ${value}`);
  const [, , least, most] = NUMERIC_PARAMETERS[name as NumericName];
  if (typeof value === 'string' || !Number.isInteger(value) || value < least || value > most)
    throw new ParameterError(
      `${name} must be a whole number from ${least} to ${most}, not ${value}`,
    );
}

/** Fills in the defaults. Throws a {@link ParameterError} that names any bad setting. */
export function resolveParameters(settings: ParameterSettings): ParameterValues {
  if (!NODE_NAME_PATTERN.test(settings.SCSNODE)) {
    throw new ParameterError(
      `node name "${settings.SCSNODE}" must be 1 to 6 capital letters and digits, starting with a letter`,
    );
  }
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) checkParameter(name, value);
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}
