// A terminal's characteristics, and the modifiers that override them for one read.
import { masksOf, READ_MODIFIER_BITS, TERMINAL2_BITS, TERMINAL_BITS, type Ucb } from '../../defs';

export const TT = masksOf(TERMINAL_BITS);
export const TT2 = masksOf(TERMINAL2_BITS);
export const READ_MODIFIER = masksOf(READ_MODIFIER_BITS);

export const hasMode = (ucb: Ucb, mask: number): boolean => (ucb.dependent & mask) !== 0;
export const hasMode2 = (ucb: Ucb, mask: number): boolean => (ucb.dependent2 & mask) !== 0;
