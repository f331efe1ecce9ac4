// Reading a program's memory in the user's terms, whether it is in a process or in an image file.
import { hex, printable, textOf } from '../../defs';
import {
  bytesOfValue,
  type DebuggedMemory,
  instructionAt,
  PSL,
  type SavedRegisters,
  valueOfBytes,
} from '../control';
import { complain, Complaint, splitAt } from './commands';
import { parsePlace, parseValue, type Place, REGISTERS, type Surroundings } from './expression';
import {
  FLOAT_TYPES,
  floatText,
  type Format,
  INTEGER_BYTES,
  integerText,
  MAX_TEXT_BYTES,
  RADIXES,
} from './formats';
import type { Symbols } from './symbols';

const MAX_RANGE_ITEMS = 4096;
const ENTRY_MASK_NAMES = [...REGISTERS.slice(0, 14), 'IV', 'DV'];

export interface Item {
  readonly place: Place;
  readonly name: string;
  readonly text: string;
  readonly sizeBytes: number;
}

export class Inspector implements Surroundings {
  radix: number = RADIXES.HEXADECIMAL;
  /** For a location whose type is not known. */
  usualFormat: Pick<Format, 'type' | 'lengthBytes'> = { type: 'LONGWORD' };
  isSymbolic = true;
  current: Place = { address: 0 };
  lastValue = 0;
  /** Only a process has them, and only a process's labels give their locations a type. */
  registers: SavedRegisters | undefined;
  private last: { format: Partial<Format>; sizeBytes: number } = { format: {}, sizeBytes: 4 };

  constructor(
    readonly symbols: Symbols,
    public memory: Pick<DebuggedMemory, 'read'>,
  ) {}

  get hasRegisters(): boolean {
    return this.registers !== undefined;
  }

  get previous(): Place {
    return moved(this.current, -this.last.sizeBytes);
  }

  place(text: string, radix = this.radix): Place {
    return parsePlace(text, this, radix);
  }

  address(text: string, radix = this.radix): number {
    return parseValue(text, this, radix, false) >>> 0;
  }

  value(text: string, radix = this.radix): number {
    return parseValue(text, this, radix, this.hasRegisters);
  }

  addressOf({ address, isRegister }: Place): number {
    if (!isRegister || !this.registers) return address;
    return address > PSL
      ? complain('EXARANGE', 'no such register')
      : this.registers.addressOf(address);
  }

  read(address: number, length: number): Uint8Array {
    const bytes = this.memory.read(address, length);
    return bytes.length < length ? noAccess(address + bytes.length) : bytes;
  }

  contentsOf(place: Place): number {
    const sizeBytes = INTEGER_BYTES[place.symbol?.type ?? 'UNKNOWN'] ?? 4;
    return valueOfBytes(this.read(this.addressOf(place), Math.min(sizeBytes, 4)));
  }

  numberText(value: number, radix = this.radix): string {
    return integerText(bytesOfValue(value, 4), radix);
  }

  nameOf({ address, isRegister }: Place): string {
    if (isRegister) return `%${REGISTERS[address]}`;
    const nearest = this.isSymbolic ? this.symbols.nearest(address) : undefined;
    if (!nearest) return this.radix === RADIXES.DECIMAL ? `${address}` : this.numberText(address);
    const offset = (address - nearest.symbol.value).toString(this.radix).toUpperCase();
    return offset === '0' ? nearest.path : `${nearest.path}+${offset.replace(/^[A-F]/, '0$&')}`;
  }

  /** What `given` leaves open comes from the location's label, or else from `fallback`. */
  formatOf(place: Place, given: Partial<Format>, fallback = this.usualFormat): Format {
    const { radix, registers, symbols } = this;
    if (place.isRegister) return { radix, type: 'LONGWORD', ...given };
    if (!registers) return { radix, ...fallback, ...given };
    const { kind, type = 'UNKNOWN', lengthBytes } = symbols.at(place.address) ?? {};
    if (type !== 'UNKNOWN')
      return { radix, type, ...(type === 'ASCII' && { lengthBytes }), ...given };
    const isCode =
      kind === 'routine' || place.address === registers.pc || symbols.placeOf(place.address)?.line;
    return { radix, ...(isCode ? { type: 'INSTRUCTION' } : fallback), ...given };
  }

  describe(place: Place, format: Format): Item {
    const [text, sizeBytes] = this.contentsText(this.addressOf(place), format);
    return { place, name: this.nameOf(place), text, sizeBytes };
  }

  /** The contents, or why there are none. */
  peek(place: Place, format: Format): string {
    try {
      return this.contentsText(this.addressOf(place), format)[0];
    } catch (error) {
      if (error instanceof Complaint) return error.message;
      throw error;
    }
  }

  /** Makes it the location that `.` stands for. */
  visit({ place, sizeBytes }: Pick<Item, 'place' | 'sizeBytes'>, format: Partial<Format>): void {
    this.current = place;
    this.last = { format, sizeBytes };
    this.lastValue = valueOfBytes(this.memory.read(this.addressOf(place), Math.min(sizeBytes, 4)));
  }

  /** `text` is a list of locations and ranges, as in `A,B:C`. If it is empty, the next location is meant. */
  *examine(text: string, asked: Partial<Format>, radix = this.radix): Generator<Item> {
    const given = text === '' && !asked.type ? { ...this.last.format, ...asked } : asked;
    for (const range of splitAt(text, ',')) {
      const [from, to = from, extra] =
        text === ''
          ? [moved(this.current, this.last.sizeBytes)]
          : splitAt(range, ':').map((part) => this.placeToShow(part, given, radix));
      if (extra || from.isRegister !== to.isRegister || to.address < from.address)
        complain('EXARANGE', 'invalid range of addresses');
      let format: Format | undefined;
      for (let [place, count] = [from, 0]; place.address <= to.address; count++) {
        if (count === MAX_RANGE_ITEMS)
          complain('EXARANGE', `a range shows at most ${MAX_RANGE_ITEMS} locations`);
        format = this.formatOf(place, given, format);
        const item = this.describe(place, format);
        this.visit(item, given);
        yield item;
        const { address, isRegister } = place;
        place = { address: address + (isRegister ? 1 : item.sizeBytes || 1), isRegister };
      }
    }
  }

  /** An instruction cannot be in a register, so EXAMINE/INSTRUCTION PC shows where it points. */
  private placeToShow(text: string, { type }: Partial<Format>, radix: number): Place {
    return type === 'INSTRUCTION'
      ? { address: this.address(text, radix) }
      : this.place(text, radix);
  }

  private contentsText(address: number, format: Format): [text: string, sizeBytes: number] {
    const { type, radix, lengthBytes = 4 } = format;
    const numberAt = (at: number, size: number): number => valueOfBytes(this.read(at, size));
    const textAt = (at: number, length: number): string =>
      `'${printable(textOf(this.read(at, Math.min(length, MAX_TEXT_BYTES))))}'`;
    const [size, precision] = [INTEGER_BYTES[type], FLOAT_TYPES[type]];
    if (size) return [integerText(this.read(address, size), radix), size];
    if (precision) {
      const bytes = this.read(address, precision === 'f' ? 4 : 8);
      return [floatText(bytes, precision), bytes.length];
    }
    if (type === 'ASCII') return [textAt(address, lengthBytes), lengthBytes];
    if (type === 'ASCID') return [textAt(numberAt(address + 4, 4), numberAt(address, 2)), 8];
    if (type === 'INSTRUCTION') return this.instructionText(address);
    const first = numberAt(address, 1);
    if (type === 'ASCIC') return [textAt(address + 1, first), 1 + first];
    const length = [...this.memory.read(address, MAX_TEXT_BYTES), 0].indexOf(0);
    return [textAt(address, length), length + 1];
  }

  private instructionText(address: number): [text: string, sizeBytes: number] {
    if (this.symbols.at(address)?.kind === 'routine') {
      const mask = valueOfBytes(this.read(address, 2));
      return [`entry mask ^M<${ENTRY_MASK_NAMES.filter((_, bit) => (mask >> bit) & 1).join()}>`, 2];
    }
    const symbolize = (target: number): string | undefined =>
      this.isSymbolic && this.symbols.nearest(target)
        ? this.nameOf({ address: target })
        : undefined;
    const { text, length } = instructionAt(this.memory, address, symbolize) ?? noAccess(address);
    return [text, length];
  }
}

function moved({ address, isRegister }: Place, distance: number): Place {
  return isRegister
    ? { address: Math.max(address + Math.sign(distance), 0), isRegister }
    : { address: (address + distance) >>> 0 };
}

function noAccess(address: number): never {
  return complain('NOACCESSR', `no read access to address ${hex(address >>> 0)}`);
}
