// The commands that read and change locations. One that fails changes nothing.
import {
  complain,
  encodeValue,
  type Format,
  FORMAT_QUALIFIERS,
  formatIn,
  type Item,
  qualifiersFrom,
  takes,
  type TypedCommand,
} from '../../debuggers';
import { hex } from '../../defs';
import {
  type Change,
  divert,
  existingInstruction,
  filled,
  layOut,
  matchLength,
  NOP,
  type Piece,
  typedInstruction,
} from './code';
import type { Operands, Session, Verb } from './session';

type Command = TypedCommand & Operands;

const itemLine = ({ name, text }: Item): string => `${name}:  ${text}`;

/** One command's location and format, and the things that it can do there. */
class Site {
  readonly address: number;
  readonly format: Format;
  readonly isCode: boolean;

  constructor(
    private readonly session: Session,
    command: Command,
  ) {
    const given = formatIn(command);
    this.address = session.inspector.address(command.location, given.radix);
    this.format = session.inspector.formatOf({ address: this.address }, given);
    this.isCode = this.format.type === 'INSTRUCTION';
  }

  pieces(texts: readonly string[]): Piece[] {
    const { inspector } = this.session;
    const { format, isCode } = this;
    return texts.map((text): Piece =>
      isCode
        ? typedInstruction(text, inspector.symbols, format.radix)
        : (address) => encodeValue(text, address, format, inspector, format.radix),
    );
  }

  encode(texts: readonly string[]): Uint8Array {
    return layOut(this.pieces(texts), this.address, this.session.inspector.symbols);
  }

  /** Complains unless these are the contents. Gives their length. */
  verify(texts: readonly string[]): number {
    const { file, inspector } = this.session;
    let address = this.address;
    for (const piece of this.pieces(texts)) {
      const expected = piece(address);
      const actual = inspector.read(address, this.isCode ? 1 : expected.length);
      const dataLength = actual.join() === expected.join() ? actual.length : undefined;
      const length = this.isCode ? matchLength(file, address, piece) : dataLength;
      if (length === undefined) {
        const [found] = this.lines('', address, expected.length);
        complain('DIFVAL', `memory contains different value than specified: ${found}`);
      }
      address += length;
    }
    return address - this.address;
  }

  lines(label: string, start: number, length: number): string[] {
    const { inspector } = this.session;
    const format = { ...this.format, lengthBytes: this.format.lengthBytes ?? length };
    const lines: string[] = [];
    for (let address = start; address < start + length;) {
      const item = inspector.describe({ address }, format);
      lines.push(label + itemLine(item));
      address += item.sizeBytes || 1;
    }
    return lines;
  }

  /** Makes a change here, or in the patch area, or both. Gives the lines that show it. */
  commit(inPlace: Change | undefined, inArea?: Change): string[] {
    const { session, address, format } = this;
    const { file, inspector } = session;
    const before = inPlace ? this.lines('old:    ', address, inPlace.bytes.length) : [];
    if (inArea) {
      session.image.appendToArea(inArea.bytes);
      inspector.symbols.define(areaName(session.areaUses++), inArea.address);
    }
    if (inPlace) file.write(address, inPlace.bytes);
    session.hasUnsavedChanges = true;
    const changes = [inPlace ?? [], inArea ?? []].flat();
    inspector.visit({ place: { address }, sizeBytes: changes[0].bytes.length }, format);
    return [
      ...before,
      ...changes.flatMap((change) => this.lines('new:    ', change.address, change.bytes.length)),
    ];
  }
}

function areaName(index: number): string {
  const letter = (number: number): string => String.fromCharCode(65 + (number % 26));
  return `P${letter(Math.floor(index / 26))}${letter(index)}`;
}

function deposit(session: Session, command: Command): string[] {
  const site = new Site(session, command);
  const change = { address: site.address, bytes: site.encode(command.fresh) };
  if (!command.qualifiers.has('PATCH_AREA')) return site.commit(change);
  const free = session.image.area.address;
  if (site.address !== free) complain('NOTPATADR', `the free patch area starts at ${hex(free)}`);
  return site.commit(undefined, change);
}

function replace(session: Session, command: Command): string[] {
  const site = new Site(session, command);
  const { address, isCode } = site;
  const length = site.verify(command.old);
  const bytes = site.encode(command.fresh);
  if (bytes.length <= length)
    return site.commit({ address, bytes: filled(bytes, length, isCode ? NOP : 0) });
  if (!isCode) complain('REPLACEERR', 'replacement value too large for location');
  const { image, inspector } = session;
  return site.commit(
    ...divert(image, { address, length }, site.pieces(command.fresh), inspector.symbols),
  );
}

function insert(session: Session, command: Command): string[] {
  const { image, inspector } = session;
  const qualifiers = new Map([...command.qualifiers, ['INSTRUCTION', '']]);
  const site = new Site(session, { ...command, qualifiers });
  if (command.old.length !== 1) complain('ONEINSTR', 'INSERT follows exactly one instruction');
  site.verify(command.old);
  const [kept, length] = existingInstruction(image, site.address, inspector.symbols);
  const pieces = [kept, ...site.pieces(command.fresh)];
  return site.commit(
    ...divert(image, { address: site.address, length }, pieces, inspector.symbols),
  );
}

const CHANGING = { parameters: takes('Location=contents,...'), qualifiers: FORMAT_QUALIFIERS };

export const CHANGE_VERBS: readonly Verb[] = [
  {
    name: 'EXAMINE',
    shortForms: ['E', 'EX'],
    help: 'Shows locations, as in EXAMINE/INSTRUCTION 202:220. With none, it shows the next.',
    parameters: takes('Location[:location],...', true),
    qualifiers: FORMAT_QUALIFIERS,
    obey({ inspector }, command) {
      const format = formatIn(command);
      return Array.from(inspector.examine(command.text, format, format.radix), itemLine);
    },
  },
  {
    ...CHANGING,
    name: 'DEPOSIT',
    shortForms: ['D'],
    help: `Stores new contents, whatever was there, as in DEPOSIT/INSTRUCTION 202='CLRL R0','RET'.
Text and instructions go in quotation marks. Without the equal sign it asks for them, until EXIT.`,
    qualifiers: {
      ...FORMAT_QUALIFIERS,
      ...qualifiersFrom({ PATCH_AREA: 'Uses up the start of the patch area, which ALIGN names.' }),
    },
    lists: ['NEW'],
    obey: deposit,
  },
  {
    ...CHANGING,
    name: 'REPLACE',
    help: `Checks the old contents, and then asks for the new, until EXIT.
Instructions that are too long for the place go to the patch area. Shorter ones are followed by NOPs.`,
    lists: ['OLD', 'NEW'],
    obey: replace,
  },
  {
    ...CHANGING,
    name: 'INSERT',
    help: `Checks one instruction, and then asks for more to follow it, until EXIT.
They all go to the patch area.`,
    lists: ['OLD1', 'NEW'],
    obey: insert,
  },
  {
    ...CHANGING,
    name: 'DELETE',
    help: 'Checks the contents, and then replaces instructions with NOPs or data with zeros.',
    lists: ['OLD'],
    obey(session, command) {
      const site = new Site(session, command);
      const bytes = new Uint8Array(site.verify(command.old)).fill(site.isCode ? NOP : 0);
      return site.commit({ address: site.address, bytes });
    },
  },
  {
    ...CHANGING,
    name: 'VERIFY',
    help: 'Checks that locations hold these contents.',
    lists: ['OLD'],
    obey(session, command) {
      const site = new Site(session, command);
      return site.lines('old:    ', site.address, site.verify(command.old));
    },
  },
];
