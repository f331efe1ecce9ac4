// Files that belong to this release of the system. They are served from memory, read-only, and hide
// any host file of the same name, so a disk never holds a stale copy.
import { bytesOf } from '../defs';
import { entryImage, entryObject, systemLibraries } from '../toolchain';
import { bootProgramIn, type Executive, type Routine } from '../exec';
import { EXAMPLES } from './examples';
import shutdown from './procedures/shutdown.com';
import startup from './procedures/startup.com';

export interface BuiltInContents {
  (exec: Executive): Uint8Array;
  /** For a file that takes a while to make: does that work without holding the node up. */
  readonly prepare?: () => Routine;
}
type BuiltInDirectory = Readonly<Record<string, BuiltInContents>>;

const bootProgram =
  (name: string): BuiltInContents =>
  ({ image }) =>
    bootProgramIn(image, name);

/** By top-level directory, then by name. */
export const BUILT_IN_FILES: Record<string, BuiltInDirectory> = {
  SYSEXE: {
    'AUTHORIZE.EXE': (exec) => entryImage('AUTHORIZE', exec.symbol('UAF$START')),
    'ERRFMT.EXE': (exec) => entryImage('ERRFMT', exec.symbol('ERF$START')),
    'OPCOM.EXE': (exec) => entryImage('OPCOM', exec.symbol('OPC$START')),
    'INSTALL.EXE': (exec) => entryImage('INSTALL', exec.symbol('INS$START')),
    'OPCCRASH.EXE': (exec) => entryImage('OPCCRASH', exec.symbol('OPC$CRASH')),
    'SHUTDOWN.COM': () => bytesOf(shutdown),
    'STARTPROC.EXE': (exec) => entryImage('STARTPROC', exec.symbol('STP$START')),
    'SYSBOOT.EXE': bootProgram('SYSBOOT'),
    'VMB.EXE': bootProgram('VMB'),
    'STARTUP.COM': () => bytesOf(startup),
    'SYSGEN.EXE': (exec) => entryImage('SYSGEN', exec.symbol('SGN$START')),
    'SDA.EXE': (exec) => entryImage('SDA', exec.symbol('SDA$START')),
    'SYS.EXE': ({ image }) => image.bytes,
    'SYS.MAP': ({ image }) => bytesOf(image.map),
    'SYS.STB': ({ image }) => image.symbolTable,
    'SYSDEF.STB': systemLibraries.sysdefStb,
  },
  EXAMPLES: Object.fromEntries(
    Object.entries(EXAMPLES).map(([name, text]) => [name, (): Uint8Array => bytesOf(text)]),
  ),
  SYSLIB: {
    'DEBUG.EXE': (exec) => entryImage('DEBUG', exec.symbol('DBG$START')),
    'DELTA.EXE': (exec) => entryImage('DELTA', exec.symbol('XDT$START')),
    'DELTA.OBJ': () => entryObject('DELTA', 'XDT$START'),
    'LIB.MLB': () => systemLibraries.libMlb.bytes,
    'STARLET.MLB': () => systemLibraries.starletMlb.bytes,
    'STARLET.OLB': () => systemLibraries.starletOlb.bytes,
  },
};

/** For files whose making needs more of the system than the file system may know. */
export function addBuiltInDirectory(name: string, files: BuiltInDirectory): void {
  BUILT_IN_FILES[name] = files;
}

/** The connection manager writes these in the root, by its own rules. */
const CLUSTER_FILES = ['CLUSTER.DAT', 'QUORUM.DAT'];

/** Whether a NAME.TYPE is the system's own, which nobody may change, whatever their privileges. */
export function isReservedName(levels: readonly string[], name: string): boolean {
  if (levels.length > 0) return levels.length === 1 && name in (BUILT_IN_FILES[levels[0]] ?? {});
  return (
    CLUSTER_FILES.includes(name) || Object.keys(BUILT_IN_FILES).some((top) => name === `${top}.DIR`)
  );
}

/** The top-level directory for what is this node's alone. */
export const nodeRoot = ({ parameters }: Executive): string => `SYS_${parameters.SCSNODE}`;

/** The system's logical names for the disk and its directories. What all nodes share is looked for first. */
export const DISK_NAMES: Readonly<Record<string, string | readonly string[]>> = {
  SYS$SYSDEVICE: 'DUA0:',
  SYS$SYSROOT: 'SYS$SYSDEVICE:',
  SYS$DISK: 'SYS$SYSDEVICE:',
  SYS$SYSTEM: ['SYS$SYSROOT:[SYSEXE]', 'SYS$SPECIFIC:[SYSEXE]'],
  SYS$LIBRARY: 'SYS$SYSROOT:[SYSLIB]',
  SYS$SHARE: 'SYS$SYSROOT:[SYSLIB]',
  SYS$MANAGER: ['SYS$SYSROOT:[SYSTEM]', 'SYS$SPECIFIC:[SYSMGR]'],
  SYS$ERRORLOG: 'SYS$SPECIFIC:[SYSERR]',
  OSI$LABS: 'SYS$SYSDEVICE:[OSILABS]',
};
