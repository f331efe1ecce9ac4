// OSI$LABS: what the exercises of the VMS internals course take from that directory. Its dumps need a
// whole node, so this lies above `system`, and loading it adds the directory to every disk.
import { bytesOf, DEFINITION_MODULES } from '../defs';
import { addBuiltInDirectory, madeOnDemand } from '../files';
import {
  createLibrary,
  formatDiagnostic,
  symbolTableFile,
  updateLibrary,
  type Work,
} from '../toolchain';
import comptemp from './files/comptemp.mar';
import crash1 from './files/crash1.mar';
import crash2 from './files/crash2.mar';
import crash3 from './files/crash3.mar';
import crash4 from './files/crash4.mar';
import force from './files/force.mar';
import gonzo from './files/gonzo.mar';
import osimacros from './files/osimacros.mar';
import sleeper from './files/sleeper.mar';
import { dumpAfter } from './spare-node';

// prettier-ignore
const SOURCES = { comptemp, crash1, crash2, crash3, crash4, force, gonzo, osimacros, sleeper };

const build = (name: string): string[] => [
  `MACRO/OBJECT=${name} OSI$LABS:${name}`,
  `LINK ${name},SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH`,
];
const startProcess = (name: string): string[] => [
  ...build(name),
  `RUN/PROCESS_NAME=${name} ${name}`,
];

/** So that a dump has something to show: timers, a lock, and a shared file with its own locks. */
const LIFE = [...startProcess('SLEEPER'), 'OPEN/WRITE/SHARE NOTES NOTES.TXT'];

function crashWith(program: string, before: readonly string[] = []): () => Work<Uint8Array> {
  return () => dumpAfter([...LIFE, ...before, ...build(program), 'WAIT 0:0:2', `RUN ${program}`]);
}

function* globals(): Work<Uint8Array> {
  const symbols = DEFINITION_MODULES.flatMap((module) => Object.entries(module.symbols));
  yield;
  return symbolTableFile('GLOBALS', Object.fromEntries(symbols));
}

function* macroLibrary(): Work<Uint8Array> {
  const { library, diagnostics } = yield* updateLibrary({
    library: { name: 'OSIMACROS.MLB', bytes: createLibrary('macro') },
    files: [{ name: 'OSIMACROS.MAR', bytes: bytesOf(osimacros) }],
  });
  if (!library) throw new Error(diagnostics.flatMap(formatDiagnostic).join('\n'));
  return library;
}

addBuiltInDirectory('OSILABS', {
  ...Object.fromEntries(
    Object.entries(SOURCES).map(([name, text]) => [
      `${name.toUpperCase()}.MAR`,
      (): Uint8Array => bytesOf(text),
    ]),
  ),
  'GLOBALS.STB': madeOnDemand(globals),
  'OSIMACROS.MLB': madeOnDemand(macroLibrary),
  'CRASH1.DMP': madeOnDemand(crashWith('CRASH1')),
  'CRASH2.DMP': madeOnDemand(crashWith('CRASH2')),
  'CRASH3.DMP': madeOnDemand(crashWith('CRASH3')),
  'CRASH4.DMP': madeOnDemand(crashWith('CRASH4')),
  'MWAIT.DMP': madeOnDemand(crashWith('FORCE', startProcess('GONZO'))),
});
