// Fitting new instructions into an image. Those that do not fit in place go to the patch area, with a
// branch there and a branch back. Any instructions that the first branch covers are moved along too.
import {
  complain,
  encodeInstruction,
  Complaint,
  instructionAt,
  instructionIn,
  quotedText,
  type Symbols,
} from '../../debuggers';
import { hex, upcase } from '../../defs';
import type { ImageFile, PatchedFile } from './patched-file';

export const NOP = 0x01;
const [BRB, BRW, JMP, LONG_RELATIVE] = [0x11, 0x31, 0x17, 0xef];
/** A label that is used before it is defined may change the size of an instruction, and so move others. */
const LAYOUT_PASSES = 4;

/** Makes an instruction's bytes, for wherever it is put. */
export type Piece = (address: number) => Uint8Array;

export interface Change {
  readonly address: number;
  readonly bytes: Uint8Array;
}

function jumpTo(target: number): Piece {
  return (address) => {
    const [near, far] = [target - address - 3, target - address - 6];
    return near === (near << 16) >> 16
      ? Uint8Array.of(BRW, near, near >> 8)
      : Uint8Array.of(JMP, LONG_RELATIVE, far, far >> 8, far >> 16, far >> 24);
  };
}

/** A branch that cannot reach its target goes to a jump that can, which the other path steps around. */
function withLongReach(text: string, symbols: Symbols, radix: number): Piece {
  const encode = (source: string, at: number): Uint8Array =>
    encodeInstruction(source, at, symbols, radix);
  return (address) => {
    try {
      return encode(text, address);
    } catch (error) {
      const [, head, target] = /^([^]*[,\s])([^,\s]+)\s*$/.exec(text) ?? [];
      const isOutOfReach = error instanceof Complaint && error.ident === 'BRDESTRANG';
      if (!isOutOfReach || !/^\s*(B(?!I[CS])|[AS]OB|ACB)/i.test(text) || !head) throw error;
      const jumpAt = (at: number): Uint8Array => encode(`JMP L^${target}`, at);
      if (/^\s*BR/i.test(text)) return jumpAt(address);
      const { length } = encode(`${head}.`, address);
      const jump = jumpAt(address + length + 2);
      return Uint8Array.of(
        ...encode(`${head}^X${hex(address + length + 2)}`, address),
        BRB,
        jump.length,
        ...jump,
      );
    }
  };
}

/** `quoted` is an instruction in quotation marks, perhaps after a label. */
export function typedInstruction(
  quoted: string,
  symbols: Symbols,
  radix: number,
): Piece & { label?: string } {
  const [, label, text] = /^(?:\s*([\w$.]+):)?([^]*)$/.exec(quotedText(quoted)) ?? [];
  return Object.assign(withLongReach(text, symbols, radix), { label: label && upcase(label) });
}

/** The pieces end to end. Their labels become symbols. */
export function layOut(
  pieces: readonly (Piece & { label?: string })[],
  start: number,
  symbols: Symbols,
): Uint8Array {
  const labels = pieces.flatMap(({ label }) => label ?? []);
  for (const label of labels) symbols.define(label, start);
  for (let pass = 0; pass < LAYOUT_PASSES; pass++) {
    const code: number[] = [];
    let isSettled = true;
    for (const piece of pieces) {
      const address = start + code.length;
      if (piece.label && symbols.find(piece.label)?.value !== address) {
        symbols.define(piece.label, address);
        isSettled = false;
      }
      code.push(...piece(address));
    }
    if (isSettled) return Uint8Array.from(code);
  }
  return complain('BADLABELS', 'the labels do not settle: give each displacement a B^, W^ or L^');
}

/** What an instruction does, whichever of its encodings it has. */
function meaningOf(bytes: Uint8Array, address: number): string | undefined {
  return instructionIn(bytes, address)?.text.replace(/#0+(?=\w)/g, '#');
}

/** The length of the instruction at an address, if it does what this one does. */
export function matchLength(file: PatchedFile, address: number, piece: Piece): number | undefined {
  const { length = 0 } = instructionAt(file, address) ?? {};
  const isSame =
    meaningOf(file.read(address, length), address) === meaningOf(piece(address), address);
  return isSame ? length : undefined;
}

/** The instruction that is at an address, with its length there. */
export function existingInstruction(
  file: ImageFile,
  address: number,
  symbols: Symbols,
): [Piece, number] {
  let hasAddresses = false;
  const found = instructionAt(
    file,
    address,
    (target) => ((hasAddresses = true), `^X${hex(target)}`),
  );
  if (
    !found ||
    /^(\.BYTE|CASE)/.test(found.mnemonic) ||
    file.hasFixupIn(address, address + found.length)
  )
    complain('CANTMOVE', `the instruction at ${hex(address)} cannot be moved to the patch area`);
  const bytes = file.read(address, found.length);
  return [
    hasAddresses ? withLongReach(found.text, symbols, 16) : (): Uint8Array => bytes,
    found.length,
  ];
}

export function filled(bytes: Uint8Array, length: number, filler: number): Uint8Array {
  const whole = new Uint8Array(length).fill(filler);
  whole.set(bytes);
  return whole;
}

/** Puts `pieces` in the patch area, to run instead of the `length` bytes at `address`. */
export function divert(
  file: ImageFile,
  { address, length }: { address: number; length: number },
  pieces: readonly Piece[],
  symbols: Symbols,
): [inPlace: Change, inArea: Change] {
  const start = file.area.address;
  const jump = jumpTo(start)(address);
  const moved: Piece[] = [];
  let end = address + length;
  while (end < address + jump.length) {
    if (symbols.at(end))
      complain('CANTMOVE', `a branch to the patch area would cover the label at ${hex(end)}`);
    const [piece, size] = existingInstruction(file, end, symbols);
    moved.push(piece);
    end += size;
  }
  return [
    { address, bytes: filled(jump, end - address, NOP) },
    { address: start, bytes: layOut([...pieces, ...moved, jumpTo(end)], start, symbols) },
  ];
}
