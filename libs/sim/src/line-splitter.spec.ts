import { LineSplitter, MAX_LINE_LENGTH } from './line-splitter';

function split(text: string, pieceBytes: number): string[] {
  const lines: string[] = [];
  const splitter = new LineSplitter((line) => lines.push(line));
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += pieceBytes)
    splitter.push(bytes.subarray(at, at + pieceBytes));
  splitter.flush();
  return lines;
}

it.each([1, 2, 100])('makes the same lines from pieces of %d bytes', (pieceBytes) => {
  expect(split('né €\r\n\r\n\x07a\tb\x1b\r\n$ ', pieceBytes)).toEqual(['né €', '', 'a\tb', '$ ']);
});

it('breaks an endless line', () => {
  const lines = split('x'.repeat(2 * MAX_LINE_LENGTH + 1), 1000);
  expect(lines.map(({ length }) => length)).toEqual([MAX_LINE_LENGTH, MAX_LINE_LENGTH, 1]);
});
