// Lexical functions for file specifications and files.
import { syntaxError } from '../../cli';
import {
  CLI,
  FILE_ORGANIZATION,
  formatUic,
  nameOf,
  RECORD_FORMAT,
  RMS,
  VmsError,
} from '../../defs';
import { formatTime, type Frame, type Routine } from '../../exec';
import {
  accessLetters,
  BLOCK_BYTES,
  blocksOf,
  CATEGORIES,
  directoryExists,
  type FileHeader,
  findFile,
  findFiles,
  formatSpec,
  hasWildcard,
  isOnDisk,
  type ParsedSpec,
  parseSpec,
  readFile,
  RECORD_ATTRIBUTE,
  shownNode,
  Records,
  translateSpec,
} from '../../files';
import { knownFiles } from '../../image';
import { directStream } from '../../rtl';
import { MAX_SEARCH_STREAMS } from '../limits';
import type { Context } from '../session';
import { truthText, type Value } from '../values';
import type { Arguments, Lexicals } from './lexical';

const FIELDS = {
  NODE: 'node',
  DEVICE: 'device',
  DIRECTORY: 'directory',
  NAME: 'name',
  TYPE: 'type',
  VERSION: 'version',
} as const;

function ignoringErrors<Result>(act: () => Result): Result | undefined {
  try {
    return act();
  } catch (error) {
    if (error instanceof VmsError) return undefined;
    throw error;
  }
}

function* exists(frame: Frame, spec: ParsedSpec): Routine<boolean> {
  if (spec.node) return true;
  if (isOnDisk(spec)) return yield* directoryExists(frame, spec);
  return ignoringErrors(() => directStream(frame, `_${spec.device}`)) !== undefined;
}

function* parse(args: Arguments, { frame }: Context): Routine<string> {
  const spec = ignoringErrors(() => {
    const related = formatSpec({ ...translateSpec(frame, args.text(2)), version: '' });
    return parseSpec(frame, args.text(0), args.text(1), related);
  });
  if (args.word(3) !== '') {
    const field = args.choose(3, FIELDS);
    if (!spec) return '';
    return field === 'node' ? shownNode(spec) : spec[field];
  }
  const isSyntaxOnly = args.choose(4, { SYNTAX_ONLY: true, NO_CONCEAL: false }, 'NO_CONCEAL');
  return spec && (isSyntaxOnly || (yield* exists(frame, spec))) ? formatSpec(spec) : '';
}

function* matchesOf(frame: Frame, spec: ParsedSpec): Routine<string[]> {
  try {
    return (yield* findFiles(frame, spec)).map(formatSpec);
  } catch (error) {
    const isAbsent =
      error instanceof VmsError && (error.status === RMS.DNF || error.status === RMS.DEV);
    if (isAbsent) return [];
    throw error;
  }
}

function* search(args: Arguments, { frame, session: { searches } }: Context): Routine<string> {
  const [text, stream] = [args.word(0), args.integer(1)];
  const spec = text === '' ? undefined : ignoringErrors(() => parseSpec(frame, text));
  const current = searches.get(stream);
  searches.delete(stream);
  if (!spec) return '';
  const remaining =
    current?.spec === text ? current.remaining : (yield* matchesOf(frame, spec)).reverse();
  const next = remaining.pop();
  if (next !== undefined && hasWildcard(formatSpec(spec))) {
    if (searches.size === MAX_SEARCH_STREAMS) throw syntaxError(CLI.SYMOVF);
    searches.set(stream, { spec: text, remaining });
  }
  return next ?? '';
}

export function protectionText(protection: number): string {
  return accessLetters(protection)
    .map((letters, category) => CATEGORIES[category] + (letters && `=${letters}`))
    .join(', ');
}

function headerItems(header: FileHeader): Record<string, Value> {
  const { owner, protection, organization, recordFormat, recordAttributes } = header;
  return {
    ...{
      UIC: formatUic(owner),
      GRP: owner >>> 16,
      MBM: owner & 0xffff,
      PRO: protectionText(protection),
    },
    ...{ MRS: header.maxRecordSize, MRN: header.maxRecordNumber },
    ORG: nameOf(FILE_ORGANIZATION, organization) ?? '',
    RFM: nameOf(RECORD_FORMAT, recordFormat) ?? '',
    RAT: nameOf(RECORD_ATTRIBUTE, recordAttributes & ~RECORD_ATTRIBUTE.BLK) ?? '',
  };
}

function* attribute(args: Arguments, { frame }: Context): Routine<Value> {
  const file = yield* findFile(frame, parseSpec(frame, args.text(0)));
  const { sizeBytes, revisionTime, isDirectory, device, header } = file;
  if (args.word(1) === 'LRL') {
    const { all } = new Records(yield* readFile(frame, file), header);
    return all.reduce((longest, { length }) => Math.max(longest, length), 0);
  }
  const date = formatTime(revisionTime) ?? '';
  const blocks = blocksOf(sizeBytes);
  return args.choose<Value>(1, {
    ...{ ALQ: blocks, EOF: blocks, FFB: sizeBytes % 512, CDT: date, RDT: date },
    ...{ DIRECTORY: truthText(isDirectory), DVI: `_${device}` },
    // No file is ever backed up or expires, which is what a time of zero says.
    ...{ BDT: formatTime(0n) ?? '', EDT: formatTime(0n) ?? '', BLS: BLOCK_BYTES },
    KNOWN: truthText(knownFiles(frame.exec).find(file) !== undefined),
    ...headerItems(header),
  });
}

export const FILE_LEXICALS: Lexicals = {
  F$DIRECTORY: {
    parameters: [],
    help: 'The default directory.',
    evaluate: (_, { frame }) => parseSpec(frame, '').directory,
  },
  F$FILE_ATTRIBUTES: {
    translates: true,
    parameters: ['file', 'item'],
    help: "A file's ALQ, EOF, FFB, CDT, RDT, BDT, EDT, BLS, LRL, KNOWN, DIRECTORY, DVI, UIC, GRP, MBM, PRO, ORG, RFM, RAT, MRS or MRN.",
    evaluate: attribute,
  },
  F$PARSE: {
    translates: true,
    parameters: ['[file]', '[default]', '[related]', '[field]', '[type]'],
    help: 'A full file specification, or its NODE, DEVICE, DIRECTORY, NAME, TYPE or VERSION. Empty if it is wrong or, unless type is SYNTAX_ONLY, its directory does not exist.',
    evaluate: parse,
  },
  F$SEARCH: {
    translates: true,
    parameters: ['file', '[stream]'],
    help: "A file's full name, or empty if there is none. With wildcards, each call gives the next.",
    evaluate: search,
  },
};
