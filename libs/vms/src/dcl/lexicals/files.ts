// Lexical functions for file specifications and files.
import { syntaxError } from '../../cli';
import { CLI, FILE_ORGANIZATION, nameOf, RECORD_FORMAT, RMS, VmsError } from '../../defs';
import { formatTime, type Frame, type Routine } from '../../exec';
import {
  accessLetters,
  blocksOf,
  CATEGORIES,
  directoryExists,
  type FileHeader,
  findFile,
  findFiles,
  formatSpec,
  formatUic,
  hasWildcard,
  isOnDisk,
  type ParsedSpec,
  parseSpec,
  RECORD_ATTRIBUTE,
  translateSpec,
} from '../../files';
import { directStream } from '../../rtl';
import { MAX_SEARCH_STREAMS } from '../limits';
import type { Context } from '../session';
import { truthText, type Value } from '../values';
import type { Arguments, Lexicals } from './lexical';

const FIELDS = {
  NODE: undefined,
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
    return spec && field ? spec[field] : '';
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

function headerItems(header: FileHeader): Record<string, Value> {
  const { owner, protection, organization, recordFormat, recordAttributes } = header;
  const categories = accessLetters(protection).map(
    (letters, category) => CATEGORIES[category] + (letters && `=${letters}`),
  );
  return {
    ...{
      UIC: formatUic(owner),
      GRP: owner >>> 16,
      MBM: owner & 0xffff,
      PRO: categories.join(', '),
    },
    ...{ MRS: header.maxRecordSize, MRN: header.maxRecordNumber },
    ORG: nameOf(FILE_ORGANIZATION, organization) ?? '',
    RFM: nameOf(RECORD_FORMAT, recordFormat) ?? '',
    RAT: nameOf(RECORD_ATTRIBUTE, recordAttributes & ~RECORD_ATTRIBUTE.BLK) ?? '',
  };
}

function* attribute(args: Arguments, { frame }: Context): Routine<Value> {
  const { sizeBytes, revisionTime, isDirectory, device, header } = yield* findFile(
    frame,
    parseSpec(frame, args.text(0)),
  );
  const date = formatTime(revisionTime) ?? '';
  const blocks = blocksOf(sizeBytes);
  return args.choose<Value>(1, {
    ...{ ALQ: blocks, EOF: blocks, FFB: sizeBytes % 512, CDT: date, RDT: date },
    ...{ DIRECTORY: truthText(isDirectory), DVI: `_${device}` },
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
    help: "A file's ALQ, EOF, FFB, CDT, RDT, DIRECTORY, DVI, UIC, GRP, MBM, PRO, ORG, RFM, RAT, MRS or MRN.",
    evaluate: attribute,
  },
  F$PARSE: {
    translates: true,
    parameters: ['[file]', '[default]', '[related]', '[field]', '[type]'],
    help: 'A full file specification, or its DEVICE, DIRECTORY, NAME, TYPE or VERSION. Empty if it is wrong or, unless type is SYNTAX_ONLY, its directory does not exist.',
    evaluate: parse,
  },
  F$SEARCH: {
    translates: true,
    parameters: ['file', '[stream]'],
    help: "A file's full name, or empty if there is none. With wildcards, each call gives the next.",
    evaluate: search,
  },
};
