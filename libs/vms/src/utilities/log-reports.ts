// What ACCOUNTING and ANALYZE/ERROR_LOG share: reading logs, and choosing their records by time.
import { parseAbsoluteTime, type ParsedCommand, type Qualifier } from '../cli';
import type { Frame, Routine } from '../exec';
import {
  directoryExists,
  findFiles,
  formatSpec,
  nameOfLog,
  type NodeLog,
  parseSpec,
} from '../files';
import { explaining } from '../rtl';
import { oldestFirst, parseList, readInput, searchFiles } from './file-access';

export const TIME_QUALIFIERS: Readonly<Record<string, Qualifier>> = {
  SINCE: { help: 'Only records from this time on. Default: today.', value: 'optional' },
  BEFORE: { help: 'Only records before this time. Default: now.', value: 'optional' },
};

export function timeFilter({ exec }: Frame, command: ParsedCommand): (time: bigint) => boolean {
  const limit = (name: string, byDefault: string): bigint | undefined =>
    command.has(name)
      ? parseAbsoluteTime(command.value(name) ?? byDefault, exec.timers.now)
      : undefined;
  const [since = 0n, before] = [limit('SINCE', 'TODAY'), limit('BEFORE', '')];
  return (time) => time >= since && (before === undefined || time < before);
}

/** From the files of the first parameter, or else this node's own log, which may not be there yet. */
export function* readLogs<Entry>(
  frame: Frame,
  command: ParsedCommand,
  who: string,
  log: NodeLog,
  decode: (bytes: Uint8Array) => Entry[],
): Routine<Entry[]> {
  const own = parseSpec(frame, nameOfLog(frame.exec, log));
  const named = parseList(frame, command.texts(0), log.name);
  const files =
    named.length === 0 && (yield* directoryExists(frame, own)) ? yield* findFiles(frame, own) : [];
  for (const spec of named) files.push(...oldestFirst(yield* searchFiles(frame, who, spec)));
  let entries: Entry[] = [];
  for (const file of files) {
    const { bytes } = yield* readInput(frame, who, file);
    function* read(): Routine<Entry[]> {
      yield;
      return decode(bytes);
    }
    entries = entries.concat(
      yield* explaining(`%${who}-READERR, error reading ${formatSpec(file)}`, read()),
    );
  }
  return entries;
}
