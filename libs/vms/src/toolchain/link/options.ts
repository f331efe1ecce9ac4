// Reads a linker options file. A line is an option, NAME=value, or a list of files with their
// qualifiers. An exclamation mark begins a comment and a last hyphen continues the line.
import { upcase } from '../../defs';
import { decodeText, NO_BREAK_SPACE } from '../../text';
import { MATCH_CONTROLS, MAX_IMAGE_PAGES, MINOR_ID_BITS } from '../image/format';
import { MAX_NAME_LENGTH } from '../object/module';
import { withAttribute } from '../object/psect-attributes';
import type { InputFile, LinkOptions, NamedFile } from '../types';
import { MAX_DIAGNOSTICS } from './model';

const MAX_CLUSTER_OPTIONS = 100;
const MAX_SECTIONS_OPTION = 1000;
/** A file is read at one go, which must not keep the node from its cluster for long. */
const MAX_FILE_BYTES = 250_000;
const MAX_FILES = 1000;
const MAX_LINE_LENGTH = 10_000;
const RADIX_PREFIXES: Readonly<Record<string, string>> = { '%X': '0x', '%O': '0o', '%D': '' };

class OptionError extends Error {
  constructor(
    message: string,
    readonly ident = 'OPTSYNERR',
  ) {
    super(message);
  }
}

type OptionReader = (options: LinkOptions, values: string[]) => void;

const OPTIONS: Readonly<Record<string, OptionReader>> = {
  BASE: (options, [address]) => void (options.base = numberOf(address)),
  CLUSTER(options, [name, base, pageFaultCluster, ...files]) {
    const cluster = addCluster(options, name, []);
    if (base) cluster.base = numberOf(base);
    if (pageFaultCluster) cluster.pageFaultCluster = numberOf(pageFaultCluster, 0, 0xff);
    addFiles(
      options,
      files.map((file) => ({ ...fileOf(file), cluster: cluster.name })),
    );
  },
  COLLECT: (options, [name, ...psects]) => void addCluster(options, name, psects.map(nameOf)),
  DZRO_MIN: (options, [pages]) =>
    void (options.minDemandZeroPages = numberOf(pages, 1, MAX_IMAGE_PAGES)),
  GSMATCH(options, [match, major, minor]) {
    const ident =
      numberOf(major, 0, 0xff) * 2 ** MINOR_ID_BITS + numberOf(minor, 0, 2 ** MINOR_ID_BITS - 1);
    options.version = { match: expand(match, MATCH_CONTROLS, 'match control'), ident };
  },
  ISD_MAX: (options, [count]) =>
    void (options.maxSections = numberOf(count, 1, MAX_SECTIONS_OPTION)),
  IOSEGMENT() {
    throw new OptionError('the IOSEGMENT option is not implemented', 'NOTIMPL');
  },
  PROTECT: (options, [word]) =>
    void (options.isProtecting = expand(word, ['YES', 'NO'], 'answer') === 'YES'),
  UNIVERSAL: (options, names) => void options.universal.push(...names.map(nameOf)),
  IDENTIFICATION: (options, [text]) => void (options.identification = unquoted(text)),
  NAME: (options, [text]) => void (options.name = unquoted(text)),
  PSECT_ATTRIBUTE(options, [psect, ...words]) {
    const attributes = words.map(upcase);
    const unknown = attributes.find((word) => !withAttribute({ flags: 0, alignment: 0 }, word));
    if (unknown !== undefined) throw new OptionError(`"${unknown}" is not a psect attribute`);
    options.psectAttributes.push({ psect: nameOf(psect), attributes });
  },
  STACK: (options, [pages]) => void (options.stackPages = numberOf(pages, 1, MAX_IMAGE_PAGES)),
  SYMBOL: (options, [name, value]) =>
    void options.symbols.push({ name: nameOf(name), value: numberOf(value) | 0 }),
};

/** The caller prints the result's diagnostics. `link` makes no image if any is an error. */
export function parseLinkOptions({ name, bytes }: InputFile): LinkOptions {
  const options: LinkOptions = {
    files: [],
    clusters: [],
    psectAttributes: [],
    symbols: [],
    universal: [],
    diagnostics: [],
  };
  const isTooBig = bytes.length > MAX_FILE_BYTES;
  for (const { text, line } of isTooBig ? [{ text: '', line: 1 }] : logicalLines(bytes)) {
    try {
      if (isTooBig) throw new OptionError(`the file is longer than ${MAX_FILE_BYTES} bytes`);
      readLine(options, text);
    } catch (error) {
      if (!(error instanceof OptionError)) throw error;
      options.diagnostics.push({
        severity: 'E',
        facility: 'LINK',
        ident: error.ident,
        text: error.message,
        file: name,
        line,
      });
      if (options.diagnostics.length === MAX_DIAGNOSTICS) break;
    }
  }
  return options;
}

function logicalLines(bytes: Uint8Array): { text: string; line: number }[] {
  const lines: { text: string; line: number }[] = [];
  let isContinued = false;
  for (const [index, line] of decodeText(bytes).entries()) {
    const text = (/^(?:[^"!]|"[^"]*"?)*/.exec(line.slice(0, MAX_LINE_LENGTH + 1))?.[0] ?? '')
      .replaceAll(NO_BREAK_SPACE, ' ')
      .trim();
    if (!isContinued) lines.push({ text: '', line: index + 1 });
    isContinued = text.endsWith('-');
    lines[lines.length - 1].text += isContinued ? text.slice(0, -1) : text;
  }
  return lines.filter(({ text }) => text !== '');
}

function readLine(options: LinkOptions, text: string): void {
  if (text.length > MAX_LINE_LENGTH) {
    throw new OptionError(`the line is longer than ${MAX_LINE_LENGTH} characters`);
  }
  const [whole, keyword] = /^(\w+)\s*=/.exec(text) ?? [];
  if (whole === undefined) {
    addFiles(options, splitAtCommas(text).map(fileOf));
    return;
  }
  const name = expand(keyword, Object.keys(OPTIONS), 'option');
  OPTIONS[name](options, splitAtCommas(text.slice(whole.length)));
}

/** Keywords may be shortened while they stay unique. */
function expand<Keyword extends string>(
  word: string,
  keywords: readonly Keyword[],
  what: string,
): Keyword {
  const matching = keywords.filter((keyword) => keyword.startsWith(upcase(word)));
  if (matching.length === 1) return matching[0];
  throw new OptionError(`${what} "${word}" is ${matching.length === 0 ? 'unknown' : 'ambiguous'}`);
}

function splitAtCommas(text: string): string[] {
  return [...`,${text}`.matchAll(/,((?:"[^"]*"?|\([^)]*\)?|\[[^\]]*\]?|[^,])*)/g)].map(([, item]) =>
    item.trim(),
  );
}

function addFiles(options: LinkOptions, files: readonly NamedFile[]): void {
  if (options.files.length + files.length > MAX_FILES) {
    throw new OptionError(`more than ${MAX_FILES} files are named`);
  }
  options.files.push(...files);
}

function addCluster(
  options: LinkOptions,
  name: string,
  psects: string[],
): LinkOptions['clusters'][number] {
  if (options.clusters.length === MAX_CLUSTER_OPTIONS) {
    throw new OptionError(`there are more than ${MAX_CLUSTER_OPTIONS} CLUSTER and COLLECT options`);
  }
  const cluster = {
    name: nameOf(name),
    psects,
    ...(options.isProtecting && { isProtected: true }),
  };
  options.clusters.push(cluster);
  return cluster;
}

function fileOf(text: string): NamedFile {
  const [spec, ...qualifiers] = text.split('/').map((part) => part.trim());
  if (spec === '') throw new OptionError('a file specification is missing');
  const file: NamedFile = { spec: upcase(spec) };
  for (const qualifier of qualifiers) {
    const [word, value = ''] = qualifier.split(/[=:]/).map((part) => part.trim());
    const name = expand(word, ['INCLUDE', 'LIBRARY', 'SELECTIVE_SEARCH', 'SHAREABLE'], 'qualifier');
    if (name === 'INCLUDE') {
      file.include = splitAtCommas(value.replace(/^\((.*)\)$/, '$1')).map(nameOf);
    } else if (name === 'SHAREABLE') file.shareable = true;
    else file[name === 'LIBRARY' ? 'library' : 'selective'] = true;
  }
  return file;
}

function unquoted(text: string): string {
  return /^"(.*)"$/.exec(text)?.[1] ?? upcase(text);
}

function nameOf(text: string): string {
  const name = unquoted(text);
  if (name.length <= MAX_NAME_LENGTH && /^[ -~]+$/.test(name)) return name;
  throw new OptionError(`"${text}" is not a name of 1 to ${MAX_NAME_LENGTH} characters`);
}

function numberOf(text = '', least = 0, greatest = 0xffffffff): number {
  const [, radix = '%D', digits] = /^(%[XOD])?([\dA-F]+)$/.exec(upcase(text)) ?? [];
  const number = radix === '%D' && /\D/.test(digits) ? NaN : Number(RADIX_PREFIXES[radix] + digits);
  if (number >= least && number <= greatest) return number;
  throw new OptionError(`"${text}" is not a number from ${least} to ${greatest}`);
}
