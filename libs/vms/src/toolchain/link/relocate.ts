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
import {
  addressIn,
  inModule,
  valueOf,
  type LinkedModule,
  type LinkValue,
  type Messages,
} from './model';
import type { Resolution } from './resolve-symbols';

const COMMANDS_PER_STEP = 3000;
/** The operand specifiers that G^ can become. */
const ABSOLUTE_MODE = 0x9f;
const RELATIVE_MODE = 0xef;

export function* relocate(resolution: Resolution, messages: Messages): Work<void> {
  const pace = new Pace(COMMANDS_PER_STEP);
  for (const module of resolution.modules) {
    const machine = new StackMachine(module, resolution, messages);
    try {
      for (const command of module.object.commands) {
        machine.obey(command);
        if (pace.isDue()) yield;
      }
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

  constructor(
    private readonly module: LinkedModule,
    private readonly resolution: Resolution,
    private readonly messages: Messages,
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
    const symbol = this.resolution.symbols.get(name);
    if (!symbol || this.resolution.undefinedNames.has(name)) {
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
    const within =
      operator === '+'
        ? (left.within ?? right.within)
        : operator === '-' && !right.within
          ? left.within
          : undefined;
    this.push({ value: OPERATORS[operator].apply(left.value, right.value), within });
  }

  private store(store: Store, { value, within }: LinkValue): void {
    const distance = (value - this.location.value - store.size) | 0;
    if (store === STORE.general) {
      this.field.byte(within ? RELATIVE_MODE : ABSOLUTE_MODE).long(within ? distance : value);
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
    this.usesUndefined = false;
    this.put(this.field.take());
  }

  private put(bytes: Uint8Array): void {
    const { within } = this.location;
    const region = within?.psect.region;
    if (!within || !region || this.offset < 0 || this.offset + bytes.length > within.size) {
      throw new CorruptFileError('data lies outside its psect');
    }
    const start = within.address + this.offset - region.address;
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
    this.messages.report(severity, ident, text + where + inModule(this.module));
  }
}
