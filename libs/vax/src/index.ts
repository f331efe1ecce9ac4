// The VAX-11/780: processor, memory management, clock and console. It knows nothing of VMS.

export {
  OPCODE_ALIASES,
  OPCODES,
  opcodeNamed,
  opcodeWithCode,
  TYPE_BYTES,
} from './architecture/opcodes';
export type { Access, DataType, FloatType, Opcode, OperandSpec } from './architecture/opcodes';
