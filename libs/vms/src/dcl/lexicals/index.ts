// The lexical functions, by name.
import type { Lexicals } from './lexical';
import { STRING_LEXICALS } from './strings';

export { Arguments } from './lexical';

export const LEXICAL_FUNCTIONS: Lexicals = { ...STRING_LEXICALS };
