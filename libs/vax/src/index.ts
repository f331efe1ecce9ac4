// The VAX-11/780: processor, memory management, clock and console. It knows nothing of VMS.

export { OPCODES, opcodeNamed, TYPE_BYTES } from './architecture/opcodes';
export type { Access, DataType, FloatType, Opcode, OperandSpec } from './architecture/opcodes';
export {
  AP,
  Arithmetic,
  FP,
  Ipr,
  MemoryFaultReason,
  Mode,
  PAGE_BYTES,
  PC,
  Protection,
  Psl,
  Pte,
  Scb,
  SP,
} from './architecture/constants';
export type { ByteReader } from './architecture/decode';
export { disassemble, REGISTER_NAMES } from './architecture/disassemble';
export type { Disassembly, Symbolizer } from './architecture/disassemble';
export { Fault } from './architecture/fault';
export { hex } from './architecture/numbers';
export { CONSOLE_INPUT_LIMIT, ConsoleStatus, ConsoleTerminal } from './devices/console-terminal';
export { Iccs, IntervalClock } from './devices/interval-clock';
export { encodeFloat, floatShortLiteral } from './float/text';
export { type Mmu, restOfPage } from './memory/mmu';
export { PhysicalMemory } from './memory/physical-memory';
export { readRight, writeRight } from './memory/rights';
export { Cpu } from './processor/cpu';
export type { CpuOptions, HaltReason, StopReason, Translation } from './processor/cpu';
