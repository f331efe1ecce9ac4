// The commands of the >>> prompt. A word stands for the first verb here that begins with it.
import { PAGE_BYTES, PC, SP } from '@vaxcluster/vax';
import { hex, RPB } from '../../defs';
import { findRestartBlock } from '../../exec';
import type { Computer } from '../computer';
import {
  abbreviated,
  type ConsoleCommand,
  ConsoleError,
  hexNumber,
  qualifiersOf,
} from './command-line';
import { type Examiner, nextInstruction } from './examiner';
import { type FrontPanel, RESTART_POSITIONS, type RestartPosition } from './front-panel';
import { bootFile, type CommandFile, commandFiles, MEDIA } from './medium';

const MAX_STEPS = 0x1000;

export interface ConsoleState {
  readonly computer: Computer;
  readonly examiner: Examiner;
  readonly panel: FrontPanel;
  /** What BOOT puts in R5 unless it is told otherwise. */
  bootFlags: number;
  obeyFile(file: CommandFile): void;
  /** Lets the processor run, and gives it the keyboard. */
  release(): void;
}

interface Verb {
  readonly usage: string;
  readonly help: string;
  readonly wordCount: readonly [least: number, most: number];
  readonly needsHalt?: boolean;
  obey(state: ConsoleState, command: ConsoleCommand): readonly string[] | void;
}

export const haltedAt = ({ cpu }: Computer): string => `\tHALTED AT ${hex(cpu.r[PC] >>> 0)}`;

function fileNamed({ computer: { model }, bootFlags }: ConsoleState, word: string): CommandFile {
  if (!MEDIA[model]) throw new ConsoleError(`THE ${model} HAS NO COMMAND FILES`);
  // The medium's names have at most six letters, so RESTART.CMD is RESTAR.CMD.
  const [name, type = 'CMD'] = word.split('.');
  const file = commandFiles(model, bootFlags)[`${name.slice(0, 6)}.${type}`] as
    CommandFile | undefined;
  if (!file) throw new ConsoleError(`FILE ${word} NOT FOUND`);
  return file;
}

/** The 780's way to give flags is /R5:n, and the 750's is /n. Both are taken on either. */
function boot(state: ConsoleState, { words: [device = 'DUA0'], qualifiers }: ConsoleCommand): void {
  if (!/^DUA?0:?$/.test(device)) throw new ConsoleError('THE ONLY BOOT DEVICE IS DUA0');
  const given = qualifiers.map(([name, value]) => hexNumber(name === 'R5' ? value : name));
  state.obeyFile(bootFile(state.computer.model, given.at(-1) ?? state.bootFlags));
}

function halt({ computer }: ConsoleState): string[] {
  if (computer.isHalted) return ['\tCPU HALTED'];
  computer.cpu.halt();
  return [haltedAt(computer)];
}

function requireRunnable({ computer }: ConsoleState): void {
  if (computer.hasStopped) throw new ConsoleError('VMS HAS STOPPED; BOOT STARTS IT AGAIN');
}

function next(state: ConsoleState, { words: [word = '1'] }: ConsoleCommand): string[] {
  const { computer } = state;
  const count = hexNumber(word);
  if (count > MAX_STEPS) throw new ConsoleError(`AT MOST ${hex(MAX_STEPS, 4)} STEPS AT A TIME`);
  requireRunnable(state);
  for (let done = 0; done < count && !computer.hasStopped; done++) {
    computer.step();
    computer.printer.print(`${haltedAt(computer)}  ${nextInstruction(computer.cpu)}`.trimEnd());
  }
  return [];
}

function find({ computer, examiner }: ConsoleState, command: ConsoleCommand): void {
  const { cpu } = computer;
  let base: number | undefined = 0;
  if (qualifiersOf(command, ['MEMORY', 'RPB']).has('RPB')) {
    base = findRestartBlock(cpu.memory);
    if (base === undefined) throw new ConsoleError('NO VALID RPB');
    const rpb = RPB.at(cpu.memory, base);
    if (rpb.isRestarting !== 0) throw new ConsoleError('A RESTART HAS BEEN TRIED ALREADY');
    rpb.isRestarting = 1;
    examiner.data = rpb.restart;
  }
  cpu.r[SP] = base + PAGE_BYTES;
}

function load({ computer, examiner }: ConsoleState, command: ConsoleCommand): string[] {
  const [name] = command.words;
  const own = MEDIA[computer.model] ? 'VMB.EXE' : 'BOOTBLOCK';
  if (name !== own) throw new ConsoleError(`FILE ${name} NOT FOUND`);
  const address = examiner.valueOf(qualifiersOf(command, ['START']).get('START') ?? '0');
  if (!computer.isBare) throw new ConsoleError('INITIALIZE FIRST');
  if (address > computer.cpu.memory.size - PAGE_BYTES) throw new ConsoleError('NO MEMORY THERE');
  const sizeBytes = computer.bootstrap.load(own === 'VMB.EXE' ? 'VMB' : 'BLOCK', address);
  return [`\tLOAD DONE, ${hex(sizeBytes)} BYTES LOADED`];
}

function set(state: ConsoleState, { words: [word, value] }: ConsoleCommand): void {
  const what = abbreviated(word, ['BFLAG', 'RESTART']);
  if (what === 'BFLAG') state.bootFlags = hexNumber(value);
  else if (what && Object.hasOwn(RESTART_POSITIONS, value))
    state.panel.restart = value as RestartPosition;
  else {
    const positions = Object.keys(RESTART_POSITIONS).join('|');
    throw new ConsoleError(`EXPECTED SET BFLAG FLAGS, OR SET RESTART ${positions}`);
  }
}

function show({ computer, panel, bootFlags }: ConsoleState): string[] {
  const { cpu, model } = computer;
  return [
    `\tVAX-11/${model}, SID ${hex(cpu.systemId)}, ${cpu.memory.size / PAGE_BYTES} PAGES`,
    `\tCPU ${cpu.haltReason ? 'HALTED' : 'RUNNING'}, KEY ${panel.key}, RESTART ${panel.restart}, BFLAG ${hex(bootFlags)}`,
  ];
}

const ACCESS = '[/P|V|G|I] [/B|W|L] [/N:COUNT]';

// prettier-ignore
export const VERBS: Readonly<Record<string, Verb>> = {
  '@': { usage: 'FILE', help: 'obeys a command file', wordCount: [1, 1],
    obey: (state, { words }) => state.obeyFile(fileNamed(state, words[0])) },
  BOOT: { usage: '[/R5:FLAGS] [DUA0]', help: 'flag 1 is conversational, 10000 traced', wordCount: [0, 1],
    obey: boot },
  CONTINUE: { usage: '', help: 'lets the processor run', wordCount: [0, 0],
    obey(state) { requireRunnable(state); state.release(); } },
  DEPOSIT: { usage: `${ACCESS} ADDRESS VALUE`, help: '', wordCount: [2, 2], needsHalt: true,
    obey: ({ computer, examiner }, command) => examiner.deposit(computer.cpu, command) },
  DIRECTORY: { usage: '', help: 'lists the command files', wordCount: [0, 0],
    obey: ({ computer: { model } }) => MEDIA[model]
      ? [...Object.keys(commandFiles(model, 0)), 'VMB.EXE'].map((name) => `\t${name}`)
      : [`?THE ${model} HAS NO COMMAND FILES`] },
  EXAMINE: { usage: `${ACCESS} [ADDRESS]`, help: '', wordCount: [0, 1], needsHalt: true,
    obey: ({ computer, examiner }, command) => examiner.examine(computer.cpu, command) },
  FIND: { usage: '[/MEMORY|RPB]', help: 'points SP at good memory or the RPB', wordCount: [0, 0],
    needsHalt: true, obey: find },
  HALT: { usage: '', help: 'stops the processor', wordCount: [0, 0],
    obey: halt },
  HELP: { usage: '', help: 'shows this', wordCount: [0, 1],
    obey: () => Object.entries(VERBS).map(([name, { usage, help }]) =>
      `\t${`${name} ${usage}`.padEnd(28)}${help}`.trimEnd()) },
  INITIALIZE: { usage: '', help: 'clears the processor and memory', wordCount: [0, 0], needsHalt: true,
    obey: ({ computer }) => computer.initialize() },
  LOAD: { usage: 'FILE [/START:ADDRESS]', help: 'copies a program to memory', wordCount: [1, 1],
    needsHalt: true, obey: load },
  NEXT: { usage: '[COUNT]', help: 'executes an instruction', wordCount: [0, 1], needsHalt: true,
    obey: next },
  START: { usage: 'ADDRESS', help: 'sets PC, and continues', wordCount: [1, 1], needsHalt: true,
    obey(state, { words }) {
      requireRunnable(state);
      state.computer.cpu.r[PC] = state.examiner.valueOf(words[0]);
      state.release();
    } },
  SET: { usage: 'BFLAG|RESTART VALUE', help: "BOOT's flags, or the restart switch", wordCount: [2, 2],
    obey: set },
  SHOW: { usage: '', help: 'the model and the switches', wordCount: [0, 1], obey: show },
  TYPE: { usage: 'FILE', help: 'shows a command file', wordCount: [1, 1],
    obey: (state, { words }) => fileNamed(state, words[0]) },
};

/** Gives the lines to print. Throws a {@link ConsoleError}. */
export function obeyCommand(state: ConsoleState, command: ConsoleCommand): readonly string[] {
  const name = abbreviated(command.verb, Object.keys(VERBS));
  if (!name) throw new ConsoleError(`'${command.verb}' IS INCORRECT; HELP LISTS THE COMMANDS`);
  const verb = VERBS[name];
  const [least, most] = verb.wordCount;
  const isMisqualified = command.qualifiers.length > 0 && !verb.usage.includes('/');
  if (command.words.length < least || command.words.length > most || isMisqualified)
    throw new ConsoleError(`EXPECTED ${name} ${verb.usage}`.trimEnd());
  if (verb.needsHalt && !state.computer.isHalted) throw new ConsoleError('CPU NOT HALTED');
  return verb.obey(state, command) ?? [];
}
