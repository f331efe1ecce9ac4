// What the assembler notes for the debugger under .ENABLE DEBUG: the kind of data at each label, and the
// line that each piece of code came from.
import type { CodeLine, LabelType, LocalSymbol } from '../image/debug-records';
import type { UserSymbol, Value } from './expression';
import type { Place } from './input';

const DIRECTIVES: Readonly<Partial<Record<LabelType, string>>> = {
  BYTE: '.BYTE .SIGNED_BYTE .BLKB',
  WORD: '.WORD .SIGNED_WORD .BLKW',
  LONGWORD: '.LONG .ADDRESS .BLKL .BLKA',
  QUADWORD: '.QUAD .BLKQ',
  OCTAWORD: '.OCTA .BLKO',
  FLOAT: '.FLOAT .F_FLOATING .BLKF',
  D_FLOAT: '.DOUBLE .D_FLOATING .BLKD',
  G_FLOAT: '.G_FLOATING .BLKG',
  ASCII: '.ASCII',
  ASCIC: '.ASCIC',
  ASCID: '.ASCID',
  ASCIZ: '.ASCIZ',
};
const TYPES = new Map(
  Object.entries(DIRECTIVES).flatMap(([type, names]) =>
    names.split(' ').map((name) => [name, type as LabelType] as const),
  ),
);

export class DebugNotes {
  readonly lines: CodeLine[] = [];
  private readonly wanted = new Set<UserSymbol>();
  /** By psect and offset. */
  private readonly contents = new Map<string, Pick<LocalSymbol, 'type' | 'lengthBytes'>>();

  /** An entry point is in the traceback records already. */
  get symbols(): LocalSymbol[] {
    return [...this.wanted].flatMap(({ name, value, isLocal, entryMask }) =>
      !value || isLocal || entryMask !== undefined
        ? []
        : {
            name,
            value: value.value,
            psect: value.psect?.number,
            ...this.contents.get(key(value)),
          },
    );
  }

  want(symbol: UserSymbol): void {
    this.wanted.add(symbol);
  }

  noteDirective(name: string, start: Value, end: Value): void {
    const type = TYPES.get(name);
    if (type) this.contents.set(key(start), { type, lengthBytes: end.value - start.value });
  }

  noteInstruction({ file, line }: Place, start: Value, end: Value): void {
    const [psect, sizeBytes] = [start.psect?.number, end.value - start.value];
    const last = this.lines.at(-1);
    const isSameLine = last?.line === line && last.file === file && last.psect === psect;
    this.contents.set(key(start), { type: 'INSTRUCTION' });
    if (isSameLine && last.value <= start.value) last.sizeBytes = end.value - last.value;
    else this.lines.push({ file, line, psect, value: start.value, sizeBytes });
  }
}

const key = ({ psect, value }: Value): string => `${psect?.number}:${value}`;

/** False for a directive that stores nothing, which must not bring the blank psect into being. */
export const storesData = (directive: string): boolean => TYPES.has(directive);
