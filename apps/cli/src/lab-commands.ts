// The subcommands of `vaxcluster lab`, and their flags.
import { type Command, Option } from 'commander';
import type { LabOptions } from './commands/lab';

const load = (): Promise<typeof import('./commands/lab')> => import('./commands/lab');

const dataOption = (): Option =>
  new Option('--data <DIR>', 'the cluster disk').env('VAXCLUSTER_DISK').default('./cluster-disk');

export function addLab(program: Command, perform: (work: Promise<number>) => Promise<void>): void {
  const lab = program.command('lab').description('the self-checking labs');
  const about = (verb: string, description: string): Command =>
    lab.command(verb).description(description).argument('<NAME>', 'the lab');

  lab
    .command('list')
    .description('list them')
    .action(() => perform(load().then(({ list }) => list())));
  about('show', 'print its text')
    .option('--solution', 'print its solution instead')
    .action((name: string, options: LabOptions) =>
      perform(load().then(({ show }) => show(name, options))),
    );
  about('start', "copy its starter files to SYSTEM's login directory")
    .addOption(dataOption())
    .action((name: string, options: LabOptions) =>
      perform(load().then(({ start }) => start(name, options))),
    );
  about('check', 'run your file, and say what is wrong with it')
    .argument('[FILE]', 'your file (default: the one of its name here, or on the cluster disk)')
    .addOption(dataOption())
    .option('--json', 'give the verdict as JSON')
    .action((name: string, file: string | undefined, options: LabOptions) =>
      perform(load().then(({ check }) => check(name, file, options))),
    );
}
