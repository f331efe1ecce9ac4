// The commands that run as images. DCL's parser and HELP know each from its line here.
import type { Command } from '../cli';
import { directory } from './files/directory';
import { type } from './files/type';
import { link } from './programs/link';
import { macro } from './programs/macro';
import { setProcess } from './system/set-process';
import { showSystem } from './system/show-system';

export const UTILITY_COMMANDS: readonly Command[] = [
  directory,
  link,
  macro,
  setProcess,
  showSystem,
  type,
];
