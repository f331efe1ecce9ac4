// SHOW PFN_DATA: what each page of physical memory is being used for.
import { hex, PAGE_LOCATION, PAGE_TYPE } from '../../../defs';
import { PageFrame, PFN_ARRAY_CELLS, type PfnArrays } from '../../../exec';
import { chosenOf, type Display, type SdaCommand, sdaError } from '../command';
import { evaluateRange } from '../expression';
import { codeName, title } from '../layout';
import { listFrom } from '../queues';
import type { Session } from '../session';

const HEADING = 'PFN       PTE ADDRESS  FLINK     BLINK     STATE PAGTYP  LOC     BAK       REFCNT';
const LOCATIONS = {
  FREELST: PAGE_LOCATION.FREPAGLST,
  MFYLST: PAGE_LOCATION.MFYPAGLST,
  READING: PAGE_LOCATION.RDINPROG,
  ACTIVE: PAGE_LOCATION.ACTIVE,
};
const LISTS = {
  FREE: ['Free page list', PAGE_LOCATION.FREPAGLST, 'SCH$GL_FREECNT'],
  MODIFIED: ['Modified page list', PAGE_LOCATION.MFYPAGLST, 'SCH$GL_MFYCNT'],
} as const;

const pageCountOf = (session: Session): number => session.cell('MMG$GL_PHYPGCNT');

/** Undefined if the machine has no such page. */
export function frameAt(session: Session, pfn: number): PageFrame | undefined {
  if (pfn >= pageCountOf(session)) return undefined;
  const arrays = Object.entries(PFN_ARRAY_CELLS.fields).map(([name, [, , symbol]]) => [
    name,
    session.cell(symbol),
  ]);
  return new PageFrame(session.system, Object.fromEntries(arrays) as PfnArrays, pfn);
}

/** The columns that the page table displays have too. */
export function frameColumns(frame: PageFrame | undefined): string {
  if (!frame) return 'NO SUCH PAGE FRAME';
  const { type, location, backingStore } = frame;
  const count = location === PAGE_LOCATION.ACTIVE ? frame.shareCount : 0;
  return `${codeName(PAGE_TYPE, type).padEnd(8)}${codeName(LOCATIONS, location).padEnd(8)}${hex(backingStore)}  ${`${count}`.padStart(6)}`;
}

function existingFrame(session: Session, pfn: number): PageFrame {
  const frame = frameAt(session, pfn);
  if (!frame) throw sdaError(`BADPFN, there is no page frame ${hex(pfn)}`);
  return frame;
}

function frameLine(session: Session, pfn: number): string {
  const frame = existingFrame(session, pfn);
  const { pteAddress, next, previous, state } = frame;
  return `${hex(pfn)}  ${hex(pteAddress)}     ${hex(next)}  ${hex(previous)}  ${hex(state, 2)}    ${frameColumns(frame)}`;
}

function* rangeLines(session: Session, first: number, last: number): Display {
  yield HEADING;
  for (let pfn = first; pfn <= last; pfn++) yield frameLine(session, pfn);
}

function neverUsed(session: Session): string {
  const first = session.cell('MMG$GL_UNUSEDPFN');
  return `The ${pageCountOf(session) - first} pages from PFN ${hex(first)} up are free and have never been used`;
}

function* listLines(session: Session, list: keyof typeof LISTS): Display {
  const [name, index, countCell] = LISTS[list];
  yield* [...title(name), `Count: ${session.cell(countCell)}`];
  if (list === 'FREE') yield neverUsed(session);
  const head = session.system.readLong(session.addressOf('PFN$AL_HEAD') + 4 * index);
  const pfns = listFrom(head, (pfn) => existingFrame(session, pfn).next);
  yield* ['', pfns.length > 0 ? HEADING : '*** List is empty ***'];
  for (const pfn of pfns) yield frameLine(session, pfn);
}

export const showPfnData: SdaCommand = {
  name: 'SHOW PFN_DATA',
  help: 'Shows the page lists and the PFN database, or the entries for one page frame or a range.',
  parameters: [{ name: 'Pfn', form: 'rest', isOptional: true }],
  qualifiers: {
    ALL: { help: 'Shows the lists, and then the whole database. This is the default.' },
    BAD: { help: 'Shows the bad page list. Memory here never goes bad.' },
    FREE: { help: 'Shows the free page list.' },
    MODIFIED: { help: 'Shows the modified page list.' },
    SYSTEM: { help: 'Shows the whole database, in order of page frame number.' },
  },
  *show(session, command) {
    if (command.parameter(0) !== '') {
      const { first, last = first } = evaluateRange(session, command.parameter(0));
      return yield* rangeLines(session, first, last);
    }
    for (const part of chosenOf(command, ['FREE', 'MODIFIED', 'BAD', 'SYSTEM'])) {
      if (part === 'BAD')
        yield* [...title('Bad page list'), '*** This system keeps no list of bad pages ***'];
      else if (part !== 'SYSTEM') yield* listLines(session, part);
      else {
        yield* title('PFN database');
        yield* rangeLines(session, 0, session.cell('MMG$GL_UNUSEDPFN') - 1);
        yield neverUsed(session);
      }
    }
  },
};
