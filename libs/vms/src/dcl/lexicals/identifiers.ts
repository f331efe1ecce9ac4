// F$IDENTIFIER. There is no rights database, so a UIC's name is that of the first user who has it.
import { readUsers } from '../../authorization';
import { nameOf } from '../../defs';
import { NAMED_IDENTIFIERS } from '../../exec';
import { asSystem } from '../../files';
import type { Lexicals } from './lexical';

export const IDENTIFIER_LEXICALS: Lexicals = {
  F$IDENTIFIER: {
    parameters: ['identifier', 'conversion'],
    help: "NAME_TO_NUMBER gives a user's UIC or an identifier's value, or 0. NUMBER_TO_NAME does the reverse, or gives empty.",
    *evaluate(args, { frame }) {
      const isName = args.choose(1, { NAME_TO_NUMBER: true, NUMBER_TO_NAME: false });
      const users = yield* asSystem(frame, readUsers);
      if (!isName) {
        const number = args.integer(0) >>> 0;
        const user = users.find(({ uic }) => uic === number);
        return nameOf(NAMED_IDENTIFIERS, number) ?? user?.username ?? '';
      }
      const name = args.word(0);
      return NAMED_IDENTIFIERS[name] ?? users.find(({ username }) => username === name)?.uic ?? 0;
    },
  },
};
