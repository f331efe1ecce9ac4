// The cases that the properties draw from.
import { bytesOf, textOf } from '@vaxcluster/vms';
import fc from 'fast-check';
import type { Syntax } from '../../libs/vms/src/cli';
import { AWKWARD_WORDS, damagedBytes, damagedText } from './damage';
import { BUILD, TEXT_FILES } from './samples';
import { Subject } from './subject';

const BINARY = /\.(OBJ|EXE|OLB|MLB)$/;

/** A node that has every sample. */
export function furnished(): Subject {
  const subject = new Subject();
  for (const [name, text] of Object.entries(TEXT_FILES)) subject.save(name, text);
  expect(subject.endure(BUILD, { patienceMs: 60_000 })).not.toMatch(/%\w+-[WEF]-/);
  subject.cluster.run(60_000);
  return subject;
}

export const damagedFile = (path: string, sound: Uint8Array): fc.Arbitrary<Uint8Array> =>
  BINARY.test(path) ? damagedBytes(sound) : damagedText(textOf(sound)).map(bytesOf);

/** Puts the sound file back afterwards, since the next login may need it. */
export function readAs(
  subject: Subject,
  path: string,
  bytes: Uint8Array,
  procedure: string,
): string {
  const sound = subject.load(path);
  const shown = subject.endure(procedure, { prepare: () => subject.save(path, bytes) });
  subject.save(path, sound);
  return shown;
}

const VALUES = [
  ...'WORDS.TXT WORDS.TXT MAIN OUT.TMP *.OPT NL: TT: SYS$INPUT [.SUB] ALPHA ALPHA:: 0::WORDS.TXT'.split(
    ' ',
  ),
  ...'SYS$BATCH SYS$PRINT LPA0: STUDENT ALL NONE 1 3 [1,4] [777777,1] (W:RE) (1,2) (A=1) ()'.split(
    ' ',
  ),
  ...'TOMORROW 0:0:0.1 +9999- 31-DEC-9999 17-NOV-1858 (START:0,END:-1) (POSITION:1,SIZE:0)'.split(
    ' ',
  ),
];

/** The command with some of its qualifiers. A value is likely, awkward, or a word of its help. */
export function anyUseOf({
  name,
  help,
  parameters = [],
  qualifiers = {},
}: Syntax): fc.Arbitrary<string> {
  const valueFor = (text: string): fc.Arbitrary<string> =>
    fc.oneof(
      fc.constantFrom(...VALUES),
      fc.constantFrom(...AWKWARD_WORDS),
      fc.constantFrom(...(text.match(/\b[A-Z][A-Z_$]+\b/g) ?? VALUES)),
    );
  const uses = Object.entries(qualifiers).map(([word, { value, help }]) =>
    fc.oneof(
      {
        weight: 6,
        arbitrary: value
          ? valueFor(help).map((text) => `/${word}=${text}`)
          : fc.constant(`/${word}`),
      },
      { weight: 1, arbitrary: fc.constantFrom(`/${word}`, `/NO${word}`) },
    ),
  );
  const chosen = fc.array(fc.oneof(fc.constant(''), ...uses), { maxLength: 2 });
  const values = parameters.map(({ isOptional }) =>
    fc.oneof(valueFor(help), fc.constant(isOptional ? '' : 'WORDS.TXT')),
  );
  return fc.noBias(
    fc
      .tuple(chosen, ...values)
      .map(([words, ...rest]) => [name + words.join(''), ...rest].join(' ')),
  );
}
