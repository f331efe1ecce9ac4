// The ways in which EXAMINE and EVALUATE can spell a longword out.
import { Protection, Psl } from '@vaxcluster/vax';
import { hex, PTE_BITS } from '../../defs';
import { currentModeOf, iplOf, messageControl, previousModeOf, PTE } from '../../exec';
import { codeName } from './layout';

const PSL_MODES = ['KERN', 'EXEC', 'SUPR', 'USER'];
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

export function pslLines(psl: number): string[] {
  const bit = (number: number): number => (psl >>> number) & 1;
  const [current, previous] = [currentModeOf(psl), previousModeOf(psl)].map(
    (mode) => PSL_MODES[mode],
  );
  const high = `${bit(31)}   ${bit(30)}  ${bit(27)}   ${Number((psl & Psl.IS) !== 0)}`;
  const low = `${[7, 6, 5].map(bit).join('  ')} ${[4, 3, 2, 1, 0].map(bit).join(' ')}`;
  return [
    '        CMP TP FPD IS CURMOD PRVMOD IPL DV FU IV T N Z V C',
    `         ${high}  ${current}   ${previous}   ${hex(iplOf(psl), 2)}  ${low}`,
  ];
}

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
  PSL: pslLines,
  PTE: pteLines,
};

export const DECODER_QUALIFIERS = {
  CONDITION_VALUE: { help: 'Shows the message that the longword stands for.' },
  PSL: { help: 'Shows the longword as a processor status longword. IPL is in hexadecimal.' },
  PTE: { help: 'Shows the longword as a page table entry.' },
} as const;
