// The block of general registers that SHOW CRASH and SHOW PROCESS/REGISTERS share.
import { GENERAL_REGISTERS, type Registers } from '../../../crash';
import { hex, inRows, type RegisterName } from '../../../defs';

export function registerRows(
  registers: Registers,
  names: readonly RegisterName[],
  perRow = 4,
): string[] {
  const width = Math.max(...names.map(({ length }) => length));
  const cells = names.map((name) => `${name.padEnd(width)} = ${hex(registers[name])}   `);
  return inRows(cells, perRow).map((row) => `        ${row}`);
}

export const generalRegisters = (registers: Registers): string[] =>
  registerRows(registers, GENERAL_REGISTERS);
