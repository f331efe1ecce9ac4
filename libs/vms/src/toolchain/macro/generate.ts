// The second pass, over the fields and not the source. Each field becomes plain bytes if its value
// is known now that the whole module has been read, and otherwise a calculation for the linker.
import { ByteWriter } from '../binary';
import type { Command, ObjectModule, SymbolDefinition } from '../object/module';
import { fits, STORE, type Store } from '../object/stores';
import { Pace, type Work } from '../work';
import type { Assembly } from './assembly';
import { absoluteValue, resolve, type Expression, type Psect, type UserSymbol } from './expression';
import { fail } from './messages';
import { isRelocatable, sizeOf, type Field } from './output';

const FIELDS_PER_STEP = 2000;

type ModuleContents = Pick<ObjectModule, 'psects' | 'definitions' | 'references' | 'commands'>;

/** The number to store at an offset, if the linker is not needed for it. */
export function finalValue(
  store: Store,
  expression: Expression,
  psect: Psect,
  offset: number,
): number | undefined {
  if (store === STORE.general) return undefined;
  if (!store.isDisplacement) return absoluteValue(expression);
  const isNear = expression.kind === 'value' && expression.psect === psect;
  return isNear ? expression.value - offset - store.size : undefined;
}

export function* generate(assembly: Assembly): Work<ModuleContents> {
  const writer = new CommandWriter(assembly);
  const pace = new Pace(FIELDS_PER_STEP);
  for (const field of assembly.output.fields) {
    try {
      for (let copy = 0; copy < field.count; copy++) {
        writer.put(field, copy);
        if (pace.isDue()) yield;
      }
    } catch (error) {
      assembly.reportThrown(error, field.place);
    }
    if (assembly.isAborted) break;
  }
  for (const { name, psect, offset } of assembly.transferVectors)
    writer.redefine(name, psect, offset);
  const globals = [...assembly.symbols.ordinary.values()].filter(({ isGlobal }) => isGlobal);
  return {
    psects: [...assembly.output.psects.values()],
    definitions: globals.flatMap(definitionOf),
    references: globals
      .filter(({ value }) => !value)
      .map(({ name, isWeak }) => ({ name, weak: isWeak })),
    commands: writer.finish(),
  };
}

function definitionOf({ name, value, isWeak, entryMask }: UserSymbol): SymbolDefinition[] {
  return value
    ? [{ name, value: value.value, psect: value.psect?.number, weak: isWeak, entryMask }]
    : [];
}

class CommandWriter {
  private readonly commands: Command[] = [];
  private readonly data = new ByteWriter();
  /** Where the linker will put the next byte. */
  private psect?: Psect;
  private offset = 0;

  constructor(private readonly assembly: Assembly) {}

  put(field: Field, copy: number): void {
    const { psect, contents, place } = field;
    if (!isRelocatable(psect)) fail('ABSDATA');
    const size = sizeOf(contents);
    const offset = field.offset + copy * size;
    this.moveTo(psect, offset);
    this.offset += size;
    if ('bytes' in contents) {
      this.data.bytes(contents.bytes);
      return;
    }
    const { store } = contents;
    const expression = resolve(contents.expression);
    const value = finalValue(store, expression, psect, offset);
    if (value === undefined) {
      this.push(expression);
      this.add({ kind: 'store', store });
      return;
    }
    this.data.integer(value, size);
    if (fits(value, store) || copy > 0) return;
    const reason = `${value} is not between ${store.least} and ${store.greatest}`;
    this.assembly.report(store.isDisplacement ? 'BRDESTRANG' : 'DATATRUNC', reason, place);
  }

  redefine(name: string, psect: Psect, offset: number): void {
    this.moveTo(psect, offset);
    this.add({ kind: 'redefine', name });
  }

  finish(): Command[] {
    if (this.data.length > 0) this.commands.push({ kind: 'data', bytes: this.data.take() });
    return this.commands;
  }

  private add(command: Command): void {
    this.finish().push(command);
  }

  private moveTo(psect: Psect, offset: number): void {
    if (psect !== this.psect) {
      this.add({ kind: 'pushAddress', psect: psect.number, offset });
      this.add({ kind: 'setLocation' });
    } else if (offset !== this.offset) {
      this.add({ kind: 'advanceLocation', distance: offset - this.offset });
    }
    this.psect = psect;
    this.offset = offset;
  }

  private push(expression: Expression): void {
    if (expression.kind === 'binary') {
      this.push(expression.left);
      this.push(expression.right);
      this.add({ kind: 'operate', operator: expression.operator });
    } else if (expression.kind !== 'value') {
      const name = this.external(expression.symbol);
      this.add({ kind: expression.kind === 'symbol' ? 'pushSymbol' : 'pushEntryMask', name });
    } else if (expression.psect) {
      this.add({ kind: 'pushAddress', psect: expression.psect.number, offset: expression.value });
    } else {
      this.add({ kind: 'pushConstant', value: expression.value });
    }
  }

  /** A symbol that is still undefined comes from another module, unless .DISABLE GLOBAL forbids. */
  private external(symbol: UserSymbol): string {
    if (symbol.value) fail('EMSKNOTABS', `${symbol.name} is not defined by .ENTRY`);
    if (symbol.isLocal) fail('UNDEFSYM', `${symbol.name} is not in this block of local labels`);
    if (!symbol.isGlobal && !this.assembly.enabled.has('GLOBAL')) fail('UNDEFSYM', symbol.name);
    symbol.isGlobal = true;
    return symbol.name;
  }
}
