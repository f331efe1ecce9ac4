// Ways to spoil a sound sample. What is nearly right gets further into a reader than noise does.
import fc from 'fast-check';

/** `FUZZ_SEED=2 FUZZ_SCALE=50 npx jest test/fuzz` searches elsewhere, and for longer. */
export const seeded = (numRuns: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 780),
  numRuns: numRuns * Number(process.env.FUZZ_SCALE ?? 1),
  endOnFailure: true,
});

/** Numbers at the edges of their types, names that every JavaScript object has, and lone marks. */
export const AWKWARD_WORDS = [
  ...'0 1 -1 2 255 256 32767 65535 65536 2147483647 4294967295 4294967296 1e999 0.5'.split(' '),
  ...'99999999999999999999 %XFFFFFFFF null true [] {} "" __proto__ constructor toString'.split(' '),
  ...['"__proto__"', '"constructor"', '', '\n', '\t', '\0', '\xe9', '\xff', '\xdf', '\xb5'],
  ...['A'.repeat(40), 'A'.repeat(300), '!AS!255UL', '$&', ...`"'()<>[],:;=*%@\\/^-.#&`],
];

const WORD_OR_MARK = /[\w$]+|[^]/g;
const place = fc.noBias(fc.nat());

/** With a few words replaced, dropped, repeated, or taken from elsewhere in it. */
export function damagedText(sample: string): fc.Arbitrary<string> {
  const words = sample.match(WORD_OR_MARK)!;
  const names = [...words.keys()].filter((at) => /\w/.test(words[at]));
  const anyPlace = place.map((at) => at % words.length);
  const namePlace = place.map((at) => names[at % names.length]);
  const awkward = fc.noBias(fc.constantFrom(...AWKWARD_WORDS));
  const edit = fc.oneof(
    fc.tuple(namePlace, awkward),
    fc.tuple(namePlace, awkward),
    fc.tuple(anyPlace, awkward),
    fc.tuple(namePlace, namePlace).map(([at, from]) => [at, words[from]] as const),
    fc
      .tuple(anyPlace, anyPlace, fc.nat(12))
      .map(([at, from, count]) => [at, words.slice(from, from + count).join('')] as const),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce((all, [at, word]) => all.with(at, word), words).join(''));
}

/** Where a wound falls, and what is stored there: a byte, or a count or size at its limit. */
export const wound = fc.tuple(
  place,
  fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 1 }),
    fc.nat(20).map((byte) => [byte]),
    fc.constantFrom([0, 0], [255], [255, 255], [255, 127], [255, 255, 255, 127], [0, 0, 0, 128]),
    fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255]),
  ),
);

/** With a few wounds, each near a byte that is not zero, since the rest is mostly padding. */
export function damagedBytes(sample: Uint8Array): fc.Arbitrary<Uint8Array> {
  const used = [...sample.keys()].filter((at) => sample.subarray(at, at + 4).some(Boolean));
  return fc.array(wound, { minLength: 1, maxLength: 3 }).map((wounds) => {
    const bytes = sample.slice();
    for (const [at, stored] of wounds)
      stored.forEach((byte, index) => (bytes[used[at % used.length] + index] = byte));
    return bytes;
  });
}
