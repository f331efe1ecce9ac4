// The commands and their flags. Each command's code is loaded only when it is chosen, so that
// `run` and `play` never pay for Nest.
import { FAULT_KINDS } from '@vaxcluster/sim';
import { Command, Option } from 'commander';
import { version } from '../../../package.json';
import { models, node, nodeList, sysgenSettings, wholeNumber } from './arguments';
import type { AttachOptions } from './commands/attach';
import type { PlayOptions } from './commands/play';
import type { RemoteOptions } from './commands/remote';
import type { RunOptions } from './commands/run';
import type { UpOptions } from './commands/up';
import { addLab } from './lab-commands';

const DEFAULT_PORT = 8780;
const SECONDS_IN_A_DAY = 86_400;

/** Receives the chosen command's work, which yields its exit status. */
type Perform = (work: Promise<number>) => Promise<void>;

const sysgenOption = (): Option =>
  new Option('--sysgen <NAME=VALUE>', 'set a SYSGEN parameter; may be repeated')
    .argParser(sysgenSettings)
    .default({}, 'none');

const loadRemote = (): Promise<typeof import('./commands/remote')> => import('./commands/remote');

const urlOption = (): Option =>
  new Option('--url <URL>', "the console's address")
    .env('VAXCLUSTER_URL')
    .default(`http://localhost:${DEFAULT_PORT}`);

/** Runs the command line and returns its exit status. Throws whatever goes wrong. */
export async function runProgram(words: readonly string[]): Promise<number> {
  let exitStatus = 0;
  const perform: Perform = async (work) => {
    exitStatus = await work;
  };
  const program = new Command('vaxcluster')
    .description('A VAXcluster that you can boot, program and break.')
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(
          `vaxcluster: ${text
            .replace(/^error: /, '')
            .trim()
            .replaceAll('\n', ' ')}\n`,
        ),
    });
  const split = words[0] === 'run' && words.includes('--') ? words.indexOf('--') : words.length;
  addUp(program, perform);
  addRun(program, perform, words.slice(split + 1));
  addPlay(program, perform);
  addRemoteCommands(program, perform);
  addLab(program, perform);

  await program.parseAsync(words.slice(0, split), { from: 'user' });
  return exitStatus;
}

function addUp(program: Command, perform: Perform): void {
  program
    .command('up')
    .description('boot a cluster, and keep it until Ctrl/C')
    .addOption(
      new Option('--nodes <COUNT|A,B,C>', 'how many nodes, or their names')
        .argParser(nodeList)
        .default(nodeList('3'), '3'),
    )
    .option('--redis <URL>', 'run each service as a process of its own, joined by this Redis')
    .option('--prefix <TEXT>', "start the names of this cluster's Redis channels with this")
    .option(
      '--port <PORT>',
      "the console's port; 0 picks a free one",
      wholeNumber(0, 65_535),
      DEFAULT_PORT,
    )
    .option(
      '--host <ADDRESS>',
      'where it listens; beyond loopback, set VAXCLUSTER_TOKEN',
      '127.0.0.1',
    )
    .addOption(
      new Option('--allow-host <NAME>', 'a host name that it answers to; may be repeated')
        .argParser((name, earlier: string[]) => [...earlier, name])
        .default([], 'none'),
    )
    .option('--data <DIR>', 'the cluster disk', './cluster-disk')
    .addOption(
      new Option(
        '--model <[NODE=]MODEL>',
        '780, 750 or 730, for every node or one; may be repeated',
      )
        .argParser(models)
        .default({}, '780'),
    )
    .addOption(sysgenOption())
    .action(async (options: UpOptions) => perform((await import('./commands/up')).up(options)));
}

function addRun(program: Command, perform: Perform, parameters: readonly string[]): void {
  program
    .command('run')
    .description('run a MACRO-32 program or a command procedure on a throwaway node')
    .usage('[options] FILE... [-- P1...]')
    .argument('<FILE...>', 'a .MAR or .COM file, then any others that it needs')
    .addOption(sysgenOption())
    .option(
      '--limit <SECONDS>',
      "give up after this much of the node's time",
      wholeNumber(1, 2 ** 31),
      SECONDS_IN_A_DAY,
    )
    .action(async (files: string[], options: RunOptions) =>
      perform((await import('./commands/run')).run(files, parameters, options)),
    );
}

function addPlay(program: Command, perform: Perform): void {
  program
    .command('play')
    .description('play a scenario and print its transcript')
    .argument('<FILE>', 'the scenario')
    .option(
      '--seed <N>',
      'in virtual time, the same seed gives the same transcript (default: the seed step, or 1)',
      wholeNumber(0, 2 ** 32 - 1),
    )
    .option('--redis <URL>', 'play it on real processes, in real time, joined by this Redis')
    .option('--chart <FILE.svg>', 'draw the messages between the nodes as a sequence chart')
    .option('--chart-resource <NAME>', 'chart only the resources with this in their names')
    .option('--chart-system', "chart VMS's own traffic too, such as the file system's locks")
    .action(async (file: string, options: PlayOptions) =>
      perform((await import('./commands/play')).play(file, options)),
    );
}

function addRemoteCommands(program: Command, perform: Perform): void {
  const remote = (name: string, description: string): Command =>
    program.command(name).description(description).addOption(urlOption());

  remote('status', 'show members, votes, quorum and paths')
    .option('--json', 'as JSON')
    .action(async (options: RemoteOptions) => perform((await loadRemote()).status(options)));
  remote('exec', 'run one DCL command on a node and print its output')
    .argument('<NODE>', 'the node', node)
    .argument('<COMMAND...>', 'the command')
    .option('--user <NAME>', 'run it as this user (default: SYSTEM)')
    .option('--timeout <SECONDS>', 'stop it after this long (default: 60)', wholeNumber(1, 240))
    .action(async (name: string, words: string[], options: RemoteOptions) =>
      perform((await loadRemote()).exec(name, words, options)),
    );
  remote('attach', 'open a terminal on a node; Ctrl/] detaches')
    .argument('<NODE>', 'the node', node)
    .addOption(new Option('--console', "the operator's console, OPA0").conflicts('user'))
    .option('--user <NAME>', 'log in as this user, with no password')
    .action(async (name: string, options: AttachOptions) =>
      perform((await import('./commands/attach')).attach(name, options)),
    );
  remote('fault', 'inflict one fault, written as in a scenario')
    .argument('<WORDS...>', `one of ${FAULT_KINDS.join(', ')}, and what it takes`)
    .action(async (words: string[], options: RemoteOptions) =>
      perform((await loadRemote()).fault(words, options)),
    );
}
