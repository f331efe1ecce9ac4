// The ways in which EXAMINE and EVALUATE can spell a longword out.
import { Protection } from '@vaxcluster/vax';
import { pslLines } from '../../debuggers';
import { hex, PTE_BITS } from '../../defs';
import { messageControl, PTE } from '../../exec';
import { codeName } from './layout';

const PTE_TYPES = {
  none: 'NULL',
  valid: 'VALID',
  window: 'VALID',
  demandZero: 'DZERO',
  transition: 'TRANS',
  global: 'GPTX',
  pageFile: 'PGFIL',
  section: 'STX',
} as const;

/** Type, protection, the modify bit and the owner's mode. */
export function pteFields(pte: number): [type: string, protection: string, bits: string] {
  const isModified = PTE.isValidPte(pte) && ((pte >>> PTE_BITS.MODIFY) & 1) === 1;
  return [
    PTE_TYPES[PTE.kindOf(pte)],
    codeName(Protection, PTE.protectionOf(pte)),
    `${isModified ? 'M' : ' '} ${'KESU'[PTE.ownerOf(pte)]}`,
  ];
}

function pteLines(pte: number): string[] {
  const [type, protection, bits] = pteFields(pte);
  const places: Readonly<Record<string, string>> = {
    VALID: `Page frame = ${hex(PTE.pfnOf(pte))}`,
    TRANS: `Page frame = ${hex(PTE.pfnOf(pte))}`,
    GPTX: `Global page table index = ${hex(PTE.numberOf(pte))}`,
    PGFIL: `Page file block = ${hex(PTE.numberOf(pte))}`,
    STX: `Section table index = ${hex(PTE.sectionIndexOf(pte), 4)}`,
  };
  const modified = bits[0] === 'M' ? '   Modified' : '';
  return [
    `Type = ${type}   Protection = ${protection}   Owner = ${bits[2]}${modified}   ${places[type] ?? ''}`,
  ];
}

/** By the qualifier that asks for it. */
export const DECODERS: Readonly<Record<string, (value: number) => string[]>> = {
  CONDITION_VALUE: (status) => [messageControl(status)],
  PSL: (psl) => pslLines(psl, (ipl) => hex(ipl, 2)),
  PTE: pteLines,
};

export const DECODER_QUALIFIERS = {
  CONDITION_VALUE: { help: 'Shows the message that the longword stands for.' },
  PSL: { help: 'Shows the longword as a processor status longword. IPL is in hexadecimal.' },
  PTE: { help: 'Shows the longword as a page table entry.' },
} as const;
