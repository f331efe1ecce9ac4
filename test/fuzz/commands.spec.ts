// Every command, with any of its qualifiers and any values, gives a result or a message.
import fc from 'fast-check';
import { BUILT_IN_COMMANDS } from '../../libs/vms/src/dcl/commands';
import { UTILITY_COMMANDS } from '../../libs/vms/src/utilities';
import { anyUseOf, furnished } from './cases';
import { seeded } from './damage';
import { TEXT_FILES } from './samples';

const subject = furnished();

test.each([...BUILT_IN_COMMANDS, ...UTILITY_COMMANDS])('$name', (command) => {
  const endure = (line: string): void => {
    subject.save('WORDS.TXT', TEXT_FILES['WORDS.TXT']);
    expect(subject.endure(`$ ${line}`, { patienceMs: 150 })).not.toMatch(/NaN|\[object /);
  };
  fc.assert(fc.property(anyUseOf(command), endure), seeded(2));
});
