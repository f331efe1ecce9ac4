// How a print job looks on paper: flag pages, page headers, spacing and form feeds.
import { formatTime, timeFromUnixMs } from '../../exec';
import type { JobFile, JobRecord } from '../../queue-records';

/** Of the 66 lines of a form. */
const LINES_PER_PAGE = 60;
const WIDTH = 132;
const FORM_FEED = '\f';

export type Page = readonly string[];

export function flagPage(job: JobRecord, file: JobFile, queue: string): Page {
  const rule = '='.repeat(WIDTH);
  const spaced = (text: string): string => [...text].join(' ');
  return [
    ...[rule, '', `    ${spaced(job.username)}`, '', `    ${spaced(job.name)}`, ''],
    `    Job ${job.name} (${job.entry}) queued to ${job.queue} on ${formatTime(timeFromUnixMs(job.submittedMs))?.trim()} by user ${job.username}, printed on queue ${queue}`,
    `    File ${file.spec}`,
    ...(job.note ? [`    Note: ${job.note}`] : []),
    ...['', rule],
  ];
}

/** A form feed in the text ends a page early. */
export function pagesOf(job: JobRecord, file: JobFile, lines: readonly string[]): Page[] {
  const pages: string[][] = [];
  let page: string[] | undefined;
  const add = (line: string): void => {
    if (!page || page.length >= LINES_PER_PAGE) {
      const number = `Page ${pages.length + 1}`;
      page = job.hasPageHeaders ? [file.spec.padEnd(WIDTH - number.length) + number, ''] : [];
      pages.push(page);
    }
    page.push(...(job.isDoubleSpaced ? [line, ''] : [line]));
  };
  for (const pieces of lines.map((line) => line.split(FORM_FEED))) {
    pieces.forEach((piece, index) => {
      if (index > 0) page = undefined;
      if (piece !== '' || pieces.length === 1) add(piece);
    });
  }
  return pages;
}

/** The records to send to the printer. */
export const recordsOf = (page: Page): string[] => [...page, FORM_FEED];
