// DCL's own commands. It carries them out itself, but for HELP and SHOW LOGICAL, which run as images.
import type { Command } from '../../cli';
import { recall } from '../recall';
import type { BuiltIn } from '../session';
import { DEVICE_COMMANDS } from './devices';
import { FLOW_COMMANDS } from './flow';
import { help } from './help';
import { KEY_COMMANDS } from './keys';
import { LOGICAL_NAME_COMMANDS } from './logical-names';
import { PROCEDURE_COMMANDS } from './procedures';
import { PROGRAM_COMMANDS } from './programs';
import { RECORD_COMMANDS } from './records';
import { SETTING_COMMANDS } from './settings';
import { SHOW_LOGICAL_COMMANDS } from './show-logical';
import { SYMBOL_COMMANDS } from './symbols';
import { TIME_COMMANDS } from './times';

export const BUILT_IN_COMMANDS: readonly (BuiltIn | Command)[] = [
  ...DEVICE_COMMANDS,
  ...FLOW_COMMANDS,
  ...KEY_COMMANDS,
  ...PROCEDURE_COMMANDS,
  ...PROGRAM_COMMANDS,
  ...LOGICAL_NAME_COMMANDS,
  ...SHOW_LOGICAL_COMMANDS,
  ...RECORD_COMMANDS,
  ...SETTING_COMMANDS,
  ...SYMBOL_COMMANDS,
  ...TIME_COMMANDS,
  help,
  recall,
];
