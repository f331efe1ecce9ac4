// Where displays go: SYS$OUTPUT or the file of SET OUTPUT, and the file of SET LOG as well.
import { VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { formatSpec, parseSpec } from '../../files';
import { explaining, linesOf, openStream, putLines, putRecords, type Stream } from '../../rtl';
import { BREATHER, type Display } from './command';

/**
 * A running system stands still while so many lines are made, so a display of ordinary length is of
 * one moment. A longer one lets the node get on with its work in between.
 */
const LINES_AT_ONCE = 400;

const DEFAULT_NAMES = { listing: 'SYSDUMP.LIS', log: 'SYSDUMP.LOG' } as const;
type Purpose = keyof typeof DEFAULT_NAMES;

export class Output {
  /** Tells whether the user has asked, by Ctrl/C, for the display to stop. */
  isInterrupted = (): boolean => false;
  private readonly streams: Partial<Record<Purpose, Stream>> = {};

  *open(frame: Frame, purpose: Purpose, name: string): Routine {
    const spec = parseSpec(frame, name, DEFAULT_NAMES[purpose]);
    const message = `%SDA-E-OPENOUT, error opening ${formatSpec(spec)} as output`;
    const stream = yield* explaining(message, openStream(frame, spec, 'write'));
    yield* this.close(frame, purpose);
    this.streams[purpose] = stream;
  }

  *close(frame: Frame, purpose: Purpose): Routine {
    const stream = this.streams[purpose];
    this.streams[purpose] = undefined;
    if (stream?.close) yield* stream.close(frame);
  }

  *log(frame: Frame, lines: readonly string[]): Routine {
    if (this.streams.log) yield* putRecords(frame, this.streams.log, lines);
  }

  *show(frame: Frame, display: () => Display): Routine {
    const lines: string[] = [];
    try {
      for (const line of display()) {
        if (line !== BREATHER && lines.push(line.trimEnd()) < LINES_AT_ONCE) continue;
        yield* this.write(frame, lines.splice(0));
        yield;
        if (this.isInterrupted()) return;
      }
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      yield* this.write(frame, lines);
      yield* this.log(frame, linesOf(error));
      throw error;
    }
    yield* this.write(frame, lines);
  }

  private *write(frame: Frame, lines: readonly string[]): Routine {
    const { listing } = this.streams;
    for (const line of lines) {
      if (this.isInterrupted()) return;
      yield* listing ? putRecords(frame, listing, [line]) : putLines(frame, [line]);
      yield* this.log(frame, [line]);
    }
  }
}
