// The commands of DELTA and XDELTA. There is no prompt and no line: operands pile up as they are
// typed, and the key that follows them is the command, which is obeyed at once.
import { PC } from '@vaxcluster/vax';
import { bytesOf, hex, textOf, upcase } from '../../defs';
import type { Routine } from '../../exec';
import { bytesOfValue } from '../control';
import { evaluate } from './expression';
import { type DeltaHost, Eh, eh } from './host';
import { Locations } from './locations';
import { BREAKPOINT_COUNT, type DeltaState, type Location, type Style } from './state';

export type Decision = 'proceed' | 'step' | 'step over' | 'exit';

const MAX_OPERAND_KEYS = 80;
const MAX_RANGE_LOCATIONS = 1024;
/** Of all the command strings that one typed key sets off, since a string can run itself. */
const MAX_STORED_KEYS = 1024;
const OPERAND_KEY = /[\dA-HPQRX.,:+*%@ -]/;
const WIDTHS: Readonly<Record<string, number>> = { B: 1, W: 2, L: 4 };
const [RETURN, LINE_FEED, ESCAPE, TAB, CONTROL_Z] = ['\r', '\n', '\x1b', '\t', '\x1a'];

export class Interpreter {
  readonly locations: Locations;
  /** The operands, until a command takes them. */
  private typed = '';
  private storedKeys = '';
  private storedKeysLeft = MAX_STORED_KEYS;

  constructor(
    private readonly host: DeltaHost,
    private readonly state: DeltaState,
  ) {
    this.locations = new Locations(host, state);
  }

  /** Does `opening`, and then obeys commands until one of them says how to go on. */
  *converse(opening: Routine): Routine<Decision> {
    let decision = yield* this.attempt(opening);
    while (!decision) decision = yield* this.attempt(this.obeyKey());
    if (decision !== 'exit') yield* this.host.terminal.endLine();
    if (decision === 'proceed') yield* this.host.terminal.skipReturn();
    return decision;
  }

  /** The keys of a command string, which a zero byte ends, are obeyed as if they had been typed. */
  execute(address: number): void {
    const bytes = this.host.memory.read(address, this.storedKeysLeft);
    const length = bytes.indexOf(0);
    if (length < 0) eh();
    this.storedKeysLeft -= length;
    this.storedKeys = textOf(bytes.subarray(0, length)) + this.storedKeys;
  }

  private *attempt(work: Routine<Decision | void>): Routine<Decision | void> {
    try {
      return yield* work;
    } catch (error) {
      if (!(error instanceof Eh)) throw error;
      this.typed = this.storedKeys = '';
      this.locations.isOpen = false;
      yield* this.host.terminal.print('\r\nEh?');
      yield* this.host.terminal.endLine();
    }
  }

  private *nextKey(): Routine<string> {
    const { terminal } = this.host;
    if (this.storedKeys === '') {
      this.storedKeysLeft = MAX_STORED_KEYS;
      return (yield* terminal.readKey()) ?? CONTROL_Z;
    }
    const key = this.storedKeys[0];
    this.storedKeys = this.storedKeys.slice(1);
    if (key === RETURN) yield* terminal.endLine();
    else if (key >= ' ') yield* terminal.print(key);
    return key;
  }

  private *obeyKey(): Routine<Decision | void> {
    const key = upcase(yield* this.nextKey());
    const text = this.typed.trim();
    if (OPERAND_KEY.test(key) || (text.startsWith('EX') && 'EXIT'.startsWith(text + key))) {
      this.typed += key;
      return this.typed.length > MAX_OPERAND_KEYS ? eh() : undefined;
    }
    const wasOpen = this.locations.isOpen;
    this.typed = '';
    this.locations.isOpen = false;
    if (key === CONTROL_Z || (key === RETURN && text === 'EXIT'))
      return this.host.others ? 'exit' : eh();
    if (key === 'S' || key === 'O') return text !== '' ? eh() : key === 'S' ? 'step' : 'step over';
    if (key === ';') return yield* this.control(upcase(yield* this.nextKey()), this.values(text));
    if (key === '/') return yield* this.open(text, this.state.usualStyle, this.locations.indirect);
    if (key === '"') return yield* this.open(text, 'ascii');
    if (key === '!') return yield* this.open(text, 'instruction');
    if (key === '=') return yield* this.showValue(text);
    if (key === '[') return this.setMode(upcase(yield* this.nextKey()), text);
    if (key === "'") return yield* this.depositText(wasOpen && text === '');
    if (![RETURN, LINE_FEED, ESCAPE, TAB].includes(key)) eh();
    yield* this.close(key, text, wasOpen);
  }

  private valueOf(text: string): number {
    const { location, lastValue, bases } = this.state;
    const registerAddress = (number: number): number => this.host.registers.addressOf(number);
    const names = { location: location.address, lastValue, bases, registerAddress };
    return text.trim() === '' ? eh() : evaluate(text.trim(), names);
  }

  private values(text: string): (number | undefined)[] {
    return text.split(',').map((field) => (field.trim() === '' ? undefined : this.valueOf(field)));
  }

  private *showValue(text: string): Routine {
    this.state.lastValue = this.valueOf(text);
    yield* this.host.terminal.print(`${hex(this.state.lastValue)} `);
  }

  /** `text` is `[pid:]address[,last]` or `Pn`. With none, it shows `otherwise`. */
  private *open(text: string, style: Style, otherwise = this.state.location): Routine {
    const { locations, state } = this;
    state.style = style;
    if (text === '') return yield* locations.showContents(otherwise);
    const [, pid, mark, first, last] = /^(?:([^:]*):)?(P?)([^,]*)(?:,(.*))?$/.exec(text) ?? eh();
    const start: Location = {
      address: this.valueOf(first),
      pid: (pid !== undefined && this.valueOf(pid)) || undefined,
      isProcessorRegister: mark === 'P',
    };
    const end = last === undefined ? start.address : this.valueOf(last.replace(/^P/, ''));
    if (end - start.address >= MAX_RANGE_LOCATIONS * state.widthBytes) eh();
    yield* locations.open(start);
    while (locations.next.address <= end && locations.next.address > start.address) {
      yield* this.host.terminal.endLine();
      yield* locations.visit(locations.next);
    }
  }

  /** Stores any new value in the open location, and then moves on as the key says. */
  private *close(key: string, text: string, wasOpen: boolean): Routine {
    const { locations, state, host } = this;
    if (text !== '' && wasOpen) {
      state.lastValue = this.valueOf(text);
      yield* locations.store(bytesOfValue(state.lastValue, state.widthBytes));
    } else if (text !== '') {
      yield* key === RETURN ? this.showValue(text) : eh();
      yield* host.terminal.endLine();
    }
    if (key === RETURN) return;
    yield* host.terminal.endLine();
    const { next, previous, indirect } = locations;
    yield* locations.visit(key === LINE_FEED ? next : key === ESCAPE ? previous : indirect);
  }

  /** The whole string is read even if it cannot be stored, lest its letters be taken for commands. */
  private *depositText(isAllowed: boolean): Routine {
    let text = '';
    for (let key = yield* this.nextKey(); key !== "'"; key = yield* this.nextKey()) {
      if (key === CONTROL_Z || text.length === MAX_STORED_KEYS) eh();
      text += key;
    }
    yield* isAllowed ? this.locations.store(bytesOf(text)) : eh();
  }

  private setMode(key: string, text: string): void {
    const { state } = this;
    if (text !== '') eh();
    if (key !== '"' && key !== 'I') state.widthBytes = WIDTHS[key] ?? eh();
    state.style = state.usualStyle = key === '"' ? 'ascii' : key === 'I' ? 'instruction' : 'hex';
  }

  /** The commands that follow a semicolon. */
  private *control(key: string, values: (number | undefined)[]): Routine<Decision | void> {
    const { state, host } = this;
    const [first, second] = values;
    if (key === 'P' && first === undefined) return 'proceed';
    if (key === 'B' && values.length === 1 && first === undefined) return yield* this.list();
    if (first === undefined) eh();
    if (key === 'B') return yield* this.setBreakpoint(first, values.slice(1));
    if (key === 'E') return this.execute(first);
    if (key === 'G') {
      host.registers.set(PC, first);
      return 'proceed';
    }
    if (key === 'M' && host.others && first <= 1) state.mayWriteOthers = first === 1;
    else if (key === 'X' && second !== undefined && second < state.bases.length) {
      state.bases[second] = first;
      state.namingBases.add(second);
    } else eh();
    yield* host.terminal.print(`\r\n${hex(first)} `);
  }

  private *list(): Routine {
    for (const [number, { address, shown, commands }] of [...this.state.breakpoints].sort()) {
      const fields = commands ? [address, shown ?? 0, commands] : [address].concat(shown ?? []);
      yield* this.host.terminal.print(`\r\n${number} ${fields.map((at) => hex(at)).join(' ')}`);
    }
  }

  /** Without a number it takes the lowest that is free. An address of 0 clears it. */
  private *setBreakpoint(address: number, rest: (number | undefined)[]): Routine {
    const { breakpoints } = this.state;
    const [wanted, shown, commands, extra] = rest;
    const numbers = Array.from({ length: BREAKPOINT_COUNT }, (_, index) => index + 1);
    const existing = this.state.numberAt(address);
    const number = wanted ?? existing ?? numbers.find((free) => !breakpoints.has(free)) ?? eh();
    if (!numbers.includes(number) || breakpoints.get(number)?.isPermanent || extra) eh();
    if (address === 0) return wanted ? void breakpoints.delete(number) : eh();
    if ((existing ?? number) !== number || !(yield* this.host.claimTrap(address))) eh();
    breakpoints.set(number, { address, shown: shown || undefined, commands });
  }
}
