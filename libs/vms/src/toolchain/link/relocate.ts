// The second pass: runs each module's commands on the linker's stack machine, which fills the
// image. A module can store only inside a psect contribution, however damaged it is.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { hex } from '../../defs';
import { ByteWriter } from '../binary';
import { CorruptFileError } from '../diagnostic';
import type { Command } from '../object/module';
import { OPERATORS, type Operator } from '../object/operators';
import { fits, STORE, type Store } from '../object/stores';
import { Pace, type Work } from '../work';
import type { Fixups } from './fixups';
import {
  addressIn,
  inModule,
  valueOf,
  type LinkedModule,
  type LinkValue,
  type Messages,
  type Region,
} from './model';
import type { Resolution } from './resolve-symbols';

const COMMANDS_PER_STEP = 3000;
/** The operand specifiers that G^ can become. */
const ABSOLUTE_MODE = 0x9f;
const RELATIVE_MODE = 0xef;
const RELATIVE_DEFERRED_MODE = 0xff;

/** What filling the image needs, and what it leaves behind besides the bytes in its regions. */
export interface Relocation {
  resolution: Resolution;
  messages: Messages;
  isShareable: boolean;
  fixups: Fixups;
  /** Absent if the traceback records are not wanted. */
  debugTable?: ByteWriter;
}

export function* relocate(relocation: Relocation): Work<void> {
  const { resolution, messages, debugTable } = relocation;
  const pace = new Pace(COMMANDS_PER_STEP);
  function* run(commands: readonly Command[], machine: StackMachine): Work<void> {
    for (const command of commands) {
      machine.obey(command);
      if (pace.isDue()) yield;
    }
  }
  for (const module of resolution.modules) {
    try {
      yield* run(module.object.commands, new StackMachine(module, relocation));
      if (debugTable)
        yield* run(module.object.traceback, new StackMachine(module, relocation, debugTable));
    } catch (error) {
      if (!(error instanceof CorruptFileError)) throw error;
      messages.report('F', 'BADFORMAT', error.message + inModule(module));
    }
  }
}

class StackMachine {
  private readonly stack: LinkValue[] = [];
  private readonly field = new ByteWriter();
  private location: LinkValue = { value: 0 };
  /** The value to be stored next means nothing, and has been reported already. */
  private usesUndefined = false;

  /** Given a `table`, it stores there and not in the image. */
  constructor(
    private readonly module: LinkedModule,
    private readonly relocation: Relocation,
    private readonly table?: ByteWriter,
  ) {}

  obey(command: Command): void {
    switch (command.kind) {
      case 'data':
        return this.put(command.bytes);
      case 'pushConstant':
        return this.push({ value: command.value });
      case 'pushAddress':
        return this.push(addressIn(this.module, command.psect, command.offset));
      case 'pushSymbol':
      case 'pushEntryMask':
        return this.push(this.lookUp(command.name, command.kind === 'pushEntryMask'));
      case 'redefine':
        return this.redefine(command.name);
      case 'operate':
        return this.operate(command.operator);
      case 'store':
        return this.store(command.store, this.pop());
      case 'setLocation':
        this.location = this.pop();
        return;
      case 'advanceLocation':
        this.location.value += command.distance;
    }
  }

  private push(value: LinkValue): void {
    this.stack.push(value);
  }

  private pop(): LinkValue {
    const value = this.stack.pop();
    if (!value) throw new CorruptFileError("the linker's stack is empty");
    return value;
  }

  private lookUp(name: string, wantsMask: boolean): LinkValue {
    const symbol = this.relocation.resolution.symbols.get(name);
    if (!symbol || this.relocation.resolution.undefinedNames.has(name)) {
      this.report('W', 'USEUNDEF', `undefined symbol ${name} referenced`);
      this.usesUndefined = true;
      return { value: 0 };
    }
    if (!wantsMask) return valueOf(symbol);
    const mask = symbol.definition?.entryMask;
    if (mask === undefined) this.report('W', 'NOEPM', `symbol ${name} has no entry mask`);
    return { value: mask ?? 0 };
  }

  private operate(operator: Operator): void {
    const [right, left] = [this.pop(), this.pop()];
    if (operator === '/' && right.value === 0) this.report('W', 'DIVBYZERO', 'division by zero');
    const isAddress = (operand: LinkValue): boolean => Boolean(operand.within ?? operand.image);
    const sum = operator === '+' && !isAddress(left) ? right : left;
    const isOffset = operator === '+' || (operator === '-' && !isAddress(right));
    this.push({ ...(isOffset && sum), value: OPERATORS[operator].apply(left.value, right.value) });
  }

  private redefine(name: string): void {
    const symbol = this.relocation.resolution.symbols.get(name);
    if (symbol?.definition)
      Object.assign(symbol, { isUniversal: true, transferVector: { ...this.location } });
  }

  private store(store: Store, target: LinkValue): void {
    const { value, within, image } = target;
    const distance = (value - this.location.value - store.size) | 0;
    if (store === STORE.general) {
      if (image) this.field.byte(RELATIVE_DEFERRED_MODE).long(0);
      else this.field.byte(within ? RELATIVE_MODE : ABSOLUTE_MODE).long(within ? distance : value);
    } else {
      const stored = store.isDisplacement ? distance : value;
      if (!fits(stored, store) && !this.usesUndefined) {
        this.report(
          'E',
          'TRUNC',
          `truncation error: ${stored} is not between ${store.least} and ${store.greatest}`,
        );
      }
      this.field.integer(stored, store.size);
    }
    if (!this.table && !this.usesUndefined) this.noteFixup(store, target);
    this.usesUndefined = false;
    this.put(this.field.take());
  }

  /** Only a whole address can be put right when the image is activated. */
  private noteFixup(store: Store, { value, within, image }: LinkValue): void {
    const { fixups, isShareable } = this.relocation;
    const region = this.regionFor(store.size);
    if (store === STORE.general) {
      if (image) fixups.addGeneral(this.location.value + 1, region, image, value);
    } else if (store.isDisplacement) {
      if (image || (isShareable && !within))
        this.report('E', 'NOTPIC', 'a reference outside the image needs G^');
    } else if (image || (isShareable && within)) {
      if (store.size === 4) fixups.addAddress(this.location.value, image);
      else
        this.report('E', 'NOTPIC', 'an address that is not known until run time needs a longword');
    }
  }

  private regionFor(sizeBytes: number): Region {
    const { within } = this.location;
    const region = within?.psect.region;
    if (region && this.offset >= 0 && this.offset + sizeBytes <= within.size) return region;
    throw new CorruptFileError('data lies outside its psect');
  }

  private put(bytes: Uint8Array): void {
    if (this.table) return void this.table.bytes(bytes);
    const region = this.regionFor(bytes.length);
    const start = (this.location.value - region.address) | 0;
    region.bytes.set(bytes, start);
    region.storedPages.fill(
      1,
      Math.floor(start / PAGE_BYTES),
      Math.ceil((start + bytes.length) / PAGE_BYTES),
    );
    this.location.value += bytes.length;
  }

  /** Within the module's part of the psect, as its listing counts. */
  private get offset(): number {
    return (this.location.value - (this.location.within?.address ?? 0)) | 0;
  }

  private report(severity: 'W' | 'E', ident: string, text: string): void {
    const where = `\n\tin psect ${this.location.within?.psect.name ?? '(none)'} offset %X${hex(this.offset)}`;
    this.relocation.messages.report(severity, ident, text + where + inModule(this.module));
  }
}
