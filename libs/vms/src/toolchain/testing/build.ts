// Short ways for tests to assemble and link.
import { bytesOf } from '../../defs';
import { assemble, finish, formatDiagnostic, link, systemLibraries } from '..';
import type {
  AssembleRequest,
  AssembleResult,
  Diagnostic,
  InputFile,
  LinkInput,
  LinkRequest,
  LinkResult,
} from '..';

export const DATE = '16-SEP-1984 04:00:00.00';
/** Where `code` puts its bytes. */
export const BASE = 0x1000;

export function file(name: string, text: string): InputFile {
  return { name, bytes: bytesOf(text) };
}

/** Adds the .END if the source has none. */
export function assembled(source: string, request: Partial<AssembleRequest> = {}): AssembleResult {
  const text = /^\s*\.END\b/im.test(source) ? source : `${source}\n\t.END\n`;
  const libraries = [systemLibraries.libMlb.library];
  return finish(assemble({ sources: [file('TEST.MAR', text)], libraries, date: DATE, ...request }));
}

export function messages({ diagnostics }: { diagnostics: Diagnostic[] }): string[] {
  return diagnostics.flatMap(formatDiagnostic);
}

export function idents({ diagnostics }: { diagnostics: Diagnostic[] }): string[] {
  return diagnostics.map(({ ident }) => ident);
}

/** An object file, whose module has the same name. The source must draw no message. */
export function object(
  name: string,
  source: string,
  request?: Partial<AssembleRequest>,
): LinkInput {
  const result = assembled(`.TITLE ${name}\n${source}`, request);
  expect(messages(result)).toEqual([]);
  return { name: `${name}.OBJ`, bytes: result.object! };
}

export function linked(inputs: LinkInput[], request: Partial<LinkRequest> = {}): LinkResult {
  const systemLibrary = systemLibraries.starletOlb.library;
  return finish(link({ inputs, systemLibrary, imageName: 'TEST', date: DATE, ...request }));
}

export function hexOf(bytes: Uint8Array | undefined): string {
  return Buffer.from(bytes ?? [])
    .toString('hex')
    .toUpperCase()
    .replace(/..\B/g, '$& ');
}

/** The bytes that a source comes to at BASE, in hexadecimal. */
export function code(source: string, request?: Partial<AssembleRequest>): string {
  const result = linked([object('TEST', source, request)], { systemBase: BASE });
  expect(messages(result)).toEqual([]);
  return hexOf(result.image);
}

/** The same, read as text. */
export function text(source: string): string {
  return Buffer.from(code(source).replaceAll(' ', ''), 'hex').toString('latin1');
}
