import { UnmatchedOutput } from './unmatched-output';

it('finds text that arrives a byte at a time, and each occurrence once', () => {
  const output = new UnmatchedOutput();
  output.watchFor('né né');
  for (const byte of Buffer.from('a né né né')) output.push(Uint8Array.of(byte));
  expect(output.hasAppeared).toBe(true);
  output.consumeMatch();
  output.watchFor('né né');
  expect(output.hasAppeared).toBe(false);
  output.push(Buffer.from(' né'));
  expect(output.hasAppeared).toBe(true);
});
