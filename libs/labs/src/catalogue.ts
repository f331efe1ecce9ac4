// Reads labs from a directory. A lab is a folder with a lab.json; docs/labs.md gives its layout.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, type NamedFile, systemErrorText, vmsNameOf } from '@vaxcluster/sim';
import { decodeUnicode } from './unicode';

export interface Lab {
  readonly name: string;
  readonly directory: string;
  /** Labs are listed by track, and in a track by number. */
  readonly track: string;
  readonly number: number;
  readonly title: string;
  readonly goal: string;
  /** The whole lab, in Markdown. */
  readonly text: string;
  /** The VMS name of the file that the student edits. */
  readonly file: string;
}

/** A teacher's own, or those beside the running program's `dist`. */
export const labsDirectory = (): string =>
  process.env.VAXCLUSTER_LABS?.trim() || join(__dirname, '..', 'labs');

export function readLabs(directory: string): Lab[] {
  return reading(directory, () => readdirSync(directory))
    .filter((name) => existsSync(join(directory, name, 'lab.json')))
    .map((name) => readLab(name, join(directory, name)))
    .sort((one, other) => one.track.localeCompare(other.track) || one.number - other.number);
}

export function findLab(directory: string, name: string): Lab {
  const labs = readLabs(directory);
  const lab = labs.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (lab) return lab;
  const names = labs.map((each) => each.name).join(', ');
  throw new InputError(`there is no lab ${name}; the labs are ${names}`);
}

export function filesOf(lab: Lab, folder: 'starter' | 'solution' | 'check'): NamedFile[] {
  const path = join(lab.directory, folder);
  return reading(path, () =>
    readdirSync(path, { withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
      .map(({ name }) => ({ name: vmsNameOf(name), bytes: readFileSync(join(path, name)) })),
  );
}

export function fileOf(
  lab: Lab,
  folder: 'starter' | 'solution' | 'check',
  name: string,
): NamedFile {
  const file = filesOf(lab, folder).find((each) => each.name === name);
  if (file) return file;
  throw new InputError(`${join(lab.directory, folder)} has no ${name}`);
}

function readLab(name: string, directory: string): Lab {
  const read = <Result>(file: string, parse: (text: string) => Result): Result => {
    const path = join(directory, file);
    return reading(path, () => parse(decodeUnicode(readFileSync(path))));
  };
  return { name, directory, ...read('lab.json', parseSettings), ...read('README.md', parseText) };
}

function parseSettings(json: string): Pick<Lab, 'track' | 'number' | 'file'> {
  const { track, number, file } = { ...(JSON.parse(json) as object) } as Record<string, unknown>;
  if (typeof track === 'string' && typeof number === 'number' && typeof file === 'string')
    return { track, number, file: vmsNameOf(file) };
  throw new Error('it needs a "track", a "number" and a "file"');
}

function parseText(text: string): Pick<Lab, 'title' | 'goal' | 'text'> {
  const [heading, goal] = text.trim().split(/\n\s*\n/);
  if (!heading.startsWith('# ') || !goal)
    throw new Error('it must start with "# Title", and a paragraph that gives the goal');
  return { title: heading.slice('# '.length).trim(), goal: goal.replace(/\s+/g, ' '), text };
}

function reading<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${systemErrorText(error)}`);
  }
}
