import { decodeText } from '.';

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('decodeText', () => {
  it.each([
    ['LF', latin1('one\n\ntwo\n')],
    ['CR LF', latin1('one\r\n\r\ntwo\r\n')],
    ['CR alone', latin1('one\r\rtwo\r')],
    ['CR LF converted twice', latin1('one\r\r\n\r\r\ntwo\r\r\n')],
    ['no final newline', latin1('one\n\ntwo')],
    ['a UTF-8 mark', Buffer.from('\ufeffone\n\ntwo\n')],
    ['a mark left by joining two files', Buffer.from('\ufeffone\n\n\ufefftwo\n')],
    ['UTF-16', utf16('\ufeffone\r\n\r\ntwo\r\n')],
    ['big-endian UTF-16', utf16('\ufeffone\n\ntwo\n').swap16()],
    ['UTF-16 without a mark', utf16('one\n\ntwo\n')],
    ['big-endian UTF-16 without a mark', utf16('one\n\ntwo\n').swap16()],
    ['form feeds', latin1('one\n\f\n\ftwo\n')],
    ['a last Ctrl/Z', latin1('one\n\ntwo\r\n\x1a')],
    ['a Ctrl/Z on a line of its own', latin1('one\n\ntwo\n\x1a\r\n')],
    ['a padded last block', latin1(`one\n\ntwo\n\x1a${'\0'.repeat(100)}`)],
  ])('reads a file with %s', (_, bytes) => {
    expect(decodeText(bytes)).toEqual(['one', '', 'two']);
  });

  it('finds no lines in an empty file', () => {
    expect(decodeText(new Uint8Array())).toEqual([]);
  });

  it('leaves Latin-1 and UTF-8 as the bytes they are', () => {
    expect(decodeText(latin1('caf\xe9 \x85\n'))).toEqual(['caf\xe9 \x85']);
    expect(decodeText(Buffer.from('café'))).toEqual(['caf\xc3\xa9']);
  });

  it('gives UTF-16 text the bytes that it would have had in UTF-8', () => {
    expect(decodeText(utf16('\ufeffé😀'))).toEqual(decodeText(Buffer.from('é😀')));
  });
});
