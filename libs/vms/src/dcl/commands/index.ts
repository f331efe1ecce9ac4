// The commands that DCL carries out itself.
import type { BuiltIn } from '../session';
import { FLOW_COMMANDS } from './flow';
import { help } from './help';
import { PROCEDURE_COMMANDS } from './procedures';
import { PROGRAM_COMMANDS } from './programs';

export const BUILT_IN_COMMANDS: readonly BuiltIn[] = [
  ...FLOW_COMMANDS,
  ...PROCEDURE_COMMANDS,
  ...PROGRAM_COMMANDS,
  help,
];
