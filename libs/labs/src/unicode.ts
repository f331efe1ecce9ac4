import { bytesOf, decodeText } from '@vaxcluster/vms';

/** A text file however it was saved, as a string whose lines end in LF. */
export const decodeUnicode = (bytes: Uint8Array): string =>
  new TextDecoder().decode(
    bytesOf(
      decodeText(bytes)
        .map((line) => `${line}\n`)
        .join(''),
    ),
  );
