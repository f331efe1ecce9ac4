// The DCL commands that build and start what was given to `vaxcluster run`.
import { InputError } from '@vaxcluster/sim';
import { inQuotes, textOf } from '@vaxcluster/vms';
import type { HostFile } from '../host-files';

const MAX_PROCEDURE_PARAMETERS = 8;

export interface RunPlan {
  readonly build: readonly string[];
  readonly start: string;
}

export function planRun(files: readonly HostFile[], parameters: readonly string[]): RunPlan {
  if (parameters.some((parameter) => /(?!\t)\p{Cc}/u.test(parameter))) {
    throw new InputError('a parameter may not hold a line break or other control character');
  }
  const words = parameters.map((parameter) => textOf(new TextEncoder().encode(parameter)));
  const [first] = files;
  if (first.name.endsWith('.COM')) return planProcedure(first.name, words);
  if (first.name.endsWith('.MAR')) return planProgram(files, words);
  throw new InputError(`${first.path} is neither a .MAR nor a .COM file`);
}

function planProcedure(name: string, words: readonly string[]): RunPlan {
  if (words.length > MAX_PROCEDURE_PARAMETERS) {
    throw new InputError(
      `a command procedure takes at most ${MAX_PROCEDURE_PARAMETERS} parameters`,
    );
  }
  return { build: [], start: [`@${name}`, ...words.map(inQuotes)].join(' ') };
}

function planProgram(files: readonly HostFile[], words: readonly string[]): RunPlan {
  const modules = files.flatMap(({ name }) => /^(.*)\.MAR$/.exec(name)?.[1] ?? []);
  const [image] = modules;
  const asTyped = words.map((word) => (/^$|[\s!"'@]|-$/.test(word) ? inQuotes(word) : word));
  return {
    build: [
      ...modules.map((module) => `MACRO ${module}+SYS$LIBRARY:LIB/LIB`),
      `LINK ${modules.join(',')},SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH`,
    ],
    start: words.length === 0 ? `RUN ${image}.EXE` : `MCR SYS$LOGIN:${image} ${asTyped.join(' ')}`,
  };
}
