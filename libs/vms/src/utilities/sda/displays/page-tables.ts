// SHOW PAGE_TABLE, and the parts of SHOW PROCESS that describe its memory.
import { PAGE_BYTES } from '@vaxcluster/vax';
import type { ParsedCommand } from '../../../cli';
import { hex, PHD, SEC, SECTION_FLAG_BITS, WORKING_SET_ENTRY_BITS } from '../../../defs';
import { P1_BASE, PTE, S0_BASE } from '../../../exec';
import { BREATHER, chosenOf, type Display, type SdaCommand, sdaError } from '../command';
import { pteFields } from '../decoders';
import { evaluateRange } from '../expression';
import { bitNames, sideBySide, table, title } from '../layout';
import type { Session } from '../session';
import { frameAt, frameColumns } from './pfn-data';

const REGION_PAGES = P1_BASE / PAGE_BYTES;
const ENTRIES_BETWEEN_BREATHERS = 4096;
const HEADING = 'ADDRESS   SVAPTE    PTE       TYPE  PROT BITS PAGTYP  LOC     BAK       REFCNT';

/** Some entries of a page table. `base` is the address that entry 0 maps. */
interface Entries {
  readonly name: string;
  readonly table: number;
  readonly base: number;
  readonly first: number;
  readonly end: number;
}

function entryLine(session: Session, address: number, pteAddress: number, pte: number): string {
  const [type, protection, bits] = pteFields(pte);
  const hasFrame = type === 'VALID' || type === 'TRANS';
  const frame = hasFrame ? frameColumns(frameAt(session, PTE.pfnOf(pte))) : '';
  return `${hex(address)}  ${hex(pteAddress)}  ${hex(pte)}  ${type.padEnd(6)}${protection.padEnd(5)}${bits}  ${frame}`;
}

function* tableLines(session: Session, { name, table: start, base, first, end }: Entries): Display {
  yield* [...title(name), HEADING];
  let run = { text: '', count: 0 };
  const ending = (): string[] => (run.text ? [`--------  ${run.count} ${run.text}`] : []);
  for (let index = first; index < Math.min(end, REGION_PAGES); index++) {
    const pteAddress = (start + 4 * index) >>> 0;
    const pte = session.system.tryLong(pteAddress);
    const text = pte === undefined ? 'ENTRIES NOT IN MEMORY' : pte === 0 ? 'NULL PAGES' : '';
    if (text !== run.text) {
      yield* ending();
      run = { text, count: 0 };
    }
    run.count++;
    if (pte) yield entryLine(session, base + index * PAGE_BYTES, pteAddress, pte);
    else if (run.count % ENTRIES_BETWEEN_BREATHERS === 0) yield BREATHER;
  }
  yield* ending();
}

function regionsOf(session: Session): Record<'P0' | 'P1' | 'SYSTEM', Entries> {
  const { P0BR, P0LR, P1BR, P1LR, SLR } = session.registers;
  const system = session.cell('MMG$GL_SPTBASE');
  return {
    P0: { name: 'P0 page table', table: P0BR, base: 0, first: 0, end: P0LR },
    P1: { name: 'P1 page table', table: P1BR, base: P1_BASE, first: P1LR, end: REGION_PAGES },
    SYSTEM: { name: 'System page table', table: system, base: S0_BASE, first: 0, end: SLR },
  };
}

function entriesFor(session: Session, text: string): Entries {
  const { first, last = first } = evaluateRange(session, text);
  const region = Object.values(regionsOf(session)).at(Math.floor(first / P1_BASE));
  if (!region) throw sdaError('BADRANGE, no page table maps addresses from C0000000 up');
  const indexOf = (address: number): number => Math.floor((address - region.base) / PAGE_BYTES);
  return {
    ...region,
    first: Math.max(indexOf(first), region.first),
    end: Math.min(indexOf(last) + 1, region.end),
  };
}

export const showPageTable: SdaCommand = {
  name: 'SHOW PAGE_TABLE',
  help: 'Shows the system and global page tables, or the entries for a range of addresses.\nBITS are M for modified and the mode that owns the page. The columns after them are from the PFN database.',
  parameters: [{ name: 'Range', form: 'rest', isOptional: true }],
  qualifiers: {
    ALL: { help: 'Shows both tables. This is the default.' },
    GLOBAL: { help: 'Shows the global page table.' },
    SYSTEM: { help: 'Shows the system page table.' },
  },
  *show(session, command) {
    if (command.parameter(0) !== '')
      return yield* tableLines(session, entriesFor(session, command.parameter(0)));
    const chosen = chosenOf(command, ['SYSTEM', 'GLOBAL']);
    const { SYSTEM } = regionsOf(session);
    if (chosen.includes('SYSTEM')) yield* tableLines(session, SYSTEM);
    if (!chosen.includes('GLOBAL')) return;
    // It is the last thing in system space.
    const start = session.cell('MMG$GL_GPTBASE');
    const end = (S0_BASE + SYSTEM.end * PAGE_BYTES - start) / 4;
    yield* tableLines(session, { name: 'Global page table', table: start, base: 0, first: 0, end });
  },
};

export function* processPageTableLines(session: Session, command: ParsedCommand): Display {
  for (const region of chosenOf(command, ['P0', 'P1']))
    yield* tableLines(session, regionsOf(session)[region]);
}

export function* workingSetLines(session: Session): Display {
  const phd = session.at(PHD, session.pcb.header);
  yield* title('Working set information');
  yield* sideBySide(
    [
      ['First WSL entry', hex(phd.workingSetList, 4)],
      ['First locked entry', hex(phd.workingSetLocked, 4)],
      ['First dynamic entry', hex(phd.workingSetFluid, 4)],
      ['Next entry to be replaced', hex(phd.workingSetNext, 4)],
      ['Last entry in list', hex(phd.workingSetLast, 4)],
    ],
    [
      ['Current working set size', phd.workingSetSize],
      ['Default working set size', phd.defaultWorkingSet],
      ['Working set quota', phd.workingSetQuota],
      ['Working set extent', phd.workingSetExtent],
    ],
  );
  yield* [...title('Working set list'), 'INDEX  ADDRESS   STATUS'];
  for (let index = phd.workingSetList, last = phd.workingSetLast; index <= last; index++) {
    const entry = session.system.readLong(phd.address + 4 * index);
    yield `${hex(index, 4)}   ${hex(entry - (entry % PAGE_BYTES))}  ${bitNames(WORKING_SET_ENTRY_BITS, entry).join(' ')}`;
  }
}

export function sectionTableLines(session: Session): Display {
  const { address, sectionTableOffset, sectionCount } = session.at(PHD, session.pcb.header);
  const rows = Array.from({ length: sectionCount }, (_, index) => {
    const section = session.at(SEC, address + sectionTableOffset + index * SEC.lengthBytes);
    const { firstPage, pageCount, referenceCount, descriptor, flags } = section;
    const names = bitNames(SECTION_FLAG_BITS, flags).join(' ');
    const places = [section.address, firstPage * PAGE_BYTES].map((place) => hex(place));
    return pageCount === 0
      ? []
      : [[hex(index, 4), ...places, pageCount, referenceCount, hex(descriptor), names]];
  });
  const headings = ['INDEX', 'ENTRY', 'ADDRESS', 'PAGES', 'REFCNT', 'GSD', 'FLAGS'];
  return [...title('Process section table'), ...table(headings, rows.flat())];
}
