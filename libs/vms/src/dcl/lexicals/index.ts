// The lexical functions, by name.
import { ENVIRONMENT_LEXICALS } from './environment';
import { FILE_LEXICALS } from './files';
import { IDENTIFIER_LEXICALS } from './identifiers';
import type { Lexicals } from './lexical';
import { QUEUE_LEXICALS } from './queues';
import { SCAN_LEXICALS } from './scans';
import { STRING_LEXICALS } from './strings';
import { SYSTEM_LEXICALS } from './system';
import { TIME_LEXICALS } from './times';

export { Arguments } from './lexical';

export const LEXICAL_FUNCTIONS: Lexicals = {
  ...ENVIRONMENT_LEXICALS,
  ...FILE_LEXICALS,
  ...IDENTIFIER_LEXICALS,
  ...QUEUE_LEXICALS,
  ...SCAN_LEXICALS,
  ...STRING_LEXICALS,
  ...SYSTEM_LEXICALS,
  ...TIME_LEXICALS,
};
