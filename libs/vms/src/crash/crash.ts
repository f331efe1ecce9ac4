// What a fatal bugcheck records, and what the console prints of it. Nothing here relies on the
// executive's structures being sound, since they may be what failed.
import { Ipr, Mode, PAGE_BYTES } from '@vaxcluster/vax';
import { type Bugcheck, BUGCHECKS, hex, PCB, readQuad, VMS_VERSION } from '../defs';
import { currentModeOf, type Executive, isOnInterruptStack, STACK_BASES } from '../exec';
import {
  GENERAL_REGISTERS,
  liveMachine,
  readRegisters,
  type Registers,
  STACK_POINTERS,
} from './machine';
import { MemoryReader, Unreadable } from './memory-reader';

/** The console is slow, and the dump has the rest. */
const MOST_LONGWORDS_PRINTED = 64;

export interface Crash {
  readonly node: string;
  readonly version: string;
  readonly time: bigint;
  /** Such as `SSRVEXCEPT, Unexpected system service exception`. */
  readonly reason: string;
  /** What else the code that declared it knew, or ''. */
  readonly detail: string;
  readonly registers: Registers;
}

/** Which of {@link STACK_POINTERS} a PSL selects. */
export const stackInUse = (psl: number): number =>
  isOnInterruptStack(psl) ? Ipr.ISP : currentModeOf(psl);

export function takeCrash(
  exec: Executive,
  node: string,
  { code, detail = '', place }: Bugcheck,
): Crash {
  const registers = readRegisters(exec.cpu);
  if (place) {
    registers.PC = place.pc >>> 0;
    registers.PSL = place.psl >>> 0;
    registers.SP = registers[STACK_POINTERS[stackInUse(place.psl)]];
  }
  const memory = new MemoryReader(liveMachine(exec), registers);
  const time = unlessUnreadable(() => readQuad(memory, exec.symbol('EXE$GQ_SYSTIME'))) ?? 0n;
  const reason = `${code}, ${BUGCHECKS[code]}`;
  return { node, version: VMS_VERSION, time, reason, detail, registers };
}

export function unlessUnreadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** The longwords from a stack's pointer to its base. The interrupt stack ends at an unmapped page. */
export function* stackAddresses(memory: MemoryReader, stack: number, sp: number): Iterable<number> {
  const base = STACK_BASES.at(stack) ?? 0;
  const end = sp <= base ? base : 2 ** 32;
  let address = sp;
  // A process's stack that has overflowed starts in the page that guards it.
  if (sp < base && !memory.page(address)) address += PAGE_BYTES - (address % PAGE_BYTES);
  for (; address < end && memory.tryLong(address) !== undefined; address += 4) yield address;
}

function stackLines(memory: MemoryReader, title: string, stack: number, sp: number): string[] {
  const lines: string[] = [];
  for (const address of stackAddresses(memory, stack, sp)) {
    lines.push(`\t${hex(address)}  ${hex(memory.readLong(address))}`);
    if (lines.length === MOST_LONGWORDS_PRINTED) break;
  }
  return ['', `    ${title}`, '', ...lines];
}

export function bugcheckPrintout(exec: Executive, crash: Crash): string[] {
  const { version, reason, detail, registers } = crash;
  const memory = new MemoryReader(liveMachine(exec), registers);
  const name = unlessUnreadable(
    () => PCB.at(memory, memory.readLong(exec.symbol('SCH$GL_CURPCB'))).name,
  );
  const inner = isOnInterruptStack(registers.PSL) ? Ipr.ISP : Mode.kernel;
  return [
    `**** FATAL BUG CHECK, VERSION = ${version} ${reason}${detail && ` (${detail})`}`,
    '',
    `    CURRENT PROCESS = ${name ?? ''}`,
    '',
    '    REGISTER DUMP',
    '',
    ...GENERAL_REGISTERS.map((register) => `\t${register.padEnd(3)}= ${hex(registers[register])}`),
    ...stackLines(memory, 'KERNEL/INTERRUPT STACK', inner, registers[STACK_POINTERS[inner]]),
    ...(stackInUse(registers.PSL) === Mode.executive
      ? stackLines(memory, 'EXEC STACK', Mode.executive, registers.ESP)
      : []),
  ];
}
