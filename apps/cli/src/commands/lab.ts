// vaxcluster lab: lists, shows, hands out and checks the labs. It needs no running cluster.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import * as labs from '@vaxcluster/labs';
import { DirectoryDisk, showProgress } from '@vaxcluster/host';
import { InputError } from '@vaxcluster/sim';
import { readHostFile } from '../host-files';
import { EXIT, print } from '../output';

export interface LabOptions {
  readonly data: string;
  readonly solution?: boolean;
  readonly json?: boolean;
}

const find = (name: string): labs.Lab => labs.findLab(labs.labsDirectory(), name);

export function list(): number {
  const all = labs.readLabs(labs.labsDirectory());
  const width = Math.max(...all.map(({ name }) => name.length));
  all.forEach(({ name, track, title }, index) => {
    if (track !== all[index - 1]?.track) print(index === 0 ? track : `\n${track}`);
    print(`  ${name.padEnd(width)}  ${title}`);
  });
  return EXIT.success;
}

export function show(name: string, { solution }: LabOptions): number {
  const lab = find(name);
  const text = solution
    ? labs.decodeUnicode(labs.fileOf(lab, 'solution', lab.file).bytes)
    : lab.text;
  print(text.trimEnd());
  return EXIT.success;
}

export function start(name: string, { data }: LabOptions): number {
  const lab = find(name);
  const disk = new DirectoryDisk(data);
  const { copied, kept } = labs.startLab(disk, lab);
  if (copied.length > 0) print(`Copied to SYSTEM's login directory: ${copied.join(', ')}`);
  if (kept.length > 0) print(`There already, and left alone: ${kept.join(', ')}`);
  print(`Edit ${onClusterDisk(data, lab.file)}, then: vaxcluster lab check ${lab.name}`);
  return EXIT.success;
}

export async function check(
  name: string,
  file: string | undefined,
  { data, json }: LabOptions,
): Promise<number> {
  const lab = find(name);
  const path = file === undefined || isDirectory(file) ? locate(lab, file, data) : file;
  const { bytes } = readHostFile(path, labs.MAX_STUDENT_FILE_BYTES);
  showProgress(`Trying ${basename(path)} on a cluster of its own`);
  const verdict = await labs.checkLab(lab, bytes);
  if (json) print(JSON.stringify(verdict));
  else if (verdict.passed) print(`${path} passes the lab ${lab.name}.`);
  else {
    if (verdict.transcript.length > 0) print(`${verdict.transcript.join('\n')}\n`);
    print(`${path} does not pass yet. ${verdict.problem}\n(${verdict.detail})`);
  }
  return verdict.passed ? EXIT.success : EXIT.failure;
}

function locate(lab: labs.Lab, directory: string | undefined, data: string): string {
  const here = readdirSync(directory ?? '.').find((name) => name.toUpperCase() === lab.file);
  const path = here ? join(directory ?? '.', here) : !directory && onClusterDisk(data, lab.file);
  if (path) return path;
  throw new InputError(
    `found no ${lab.file}; name your file, or get it with: vaxcluster lab start ${lab.name}`,
  );
}

function onClusterDisk(data: string, name: string): string | undefined {
  const path = existsSync(data) ? labs.findStudentFile(new DirectoryDisk(data), name) : undefined;
  return path && resolve(data, ...path);
}

const isDirectory = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();
