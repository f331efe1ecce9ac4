// The psects and what goes into them. The one pass over the source fixes the place and size of
// every field; its value may wait for the end of the module, or for the linker.
import { ABSOLUTE_PSECT, MAX_PSECTS } from '../object/module';
import { PSECT, type PsectAttributes } from '../object/psect-attributes';
import { STORE, type Store } from '../object/stores';
import { constant, type Expression, type Psect, type Value } from './expression';
import type { Place } from './input';
import { LIMIT } from './limits';
import { fail } from './messages';

export const BLANK_PSECT_NAME = '. BLANK .';
export const DEFAULT_ATTRIBUTES: PsectAttributes = {
  flags: PSECT.REL | PSECT.EXE | PSECT.RD | PSECT.WRT,
  alignment: 0,
};

export type Contents =
  | { kind: 'text' | 'number'; bytes: Uint8Array }
  | { kind: 'expression'; store: Store; expression: Expression };

export interface Field {
  psect: Psect;
  offset: number;
  contents: Contents;
  /** How many times it is repeated. */
  count: number;
  place: Place;
}

export function stored(store: Store, expression: Expression): Contents {
  return { kind: 'expression', store, expression };
}

export function byteOf(value: number): Contents {
  return stored(STORE.byte, constant(value));
}

export function sizeOf(contents: Contents): number {
  return 'bytes' in contents ? contents.bytes.length : contents.store.size;
}

export function isRelocatable(psect: Psect): boolean {
  return (psect.flags & PSECT.REL) !== 0;
}

export class Output {
  readonly psects = new Map<string, Psect>();
  readonly fields: Field[] = [];
  /** Absent until a .PSECT, or until something needs the blank psect. */
  current?: Psect;
  private storedBytes = 0;

  constructor() {
    this.declare(ABSOLUTE_PSECT.name, ABSOLUTE_PSECT);
  }

  get psect(): Psect {
    return (this.current ??=
      this.psects.get(BLANK_PSECT_NAME) ?? this.declare(BLANK_PSECT_NAME, DEFAULT_ATTRIBUTES));
  }

  /** The value of `.`: in an absolute psect, a plain number. */
  get location(): Value {
    const { psect } = this;
    return { kind: 'value', value: psect.offset, psect: isRelocatable(psect) ? psect : undefined };
  }

  declare(name: string, { flags, alignment }: PsectAttributes): Psect {
    if (this.psects.size === MAX_PSECTS) fail('TOOMNYPSEC');
    const psect = { name, flags, alignment, size: 0, number: this.psects.size, offset: 0 };
    this.psects.set(name, psect);
    return psect;
  }

  moveTo(offset: number): void {
    const { psect } = this;
    if (!isRelocatable(psect)) {
      psect.offset = offset | 0;
      return;
    }
    if (offset < 0 || offset > LIMIT.psectBytes) fail('PSECTOOBIG');
    psect.offset = offset;
    psect.size = Math.max(psect.size, offset);
  }

  add(contents: Contents, count: number, place: Place): void {
    const { psect } = this;
    const size = sizeOf(contents) * count;
    if (size === 0) return;
    this.storedBytes += size;
    if (this.storedBytes > LIMIT.storedBytes || this.fields.length === LIMIT.fields) {
      fail('MODTOOBIG');
    }
    this.fields.push({ psect, offset: psect.offset, contents, count, place });
    this.moveTo(psect.offset + size);
  }
}
