// Evaluates operand specifiers, left to right, as the opcode table describes them. Autoincrement
// and autodecrement change registers as they go, so each change is noted for a fault to undo.

import { PC } from '../architecture/constants';
import { reservedAddressing } from '../architecture/fault';
import { signExtend } from '../architecture/numbers';
import {
  AddressingMode,
  displacementBytes,
  expandLiteral,
  SHORT_LITERALS,
} from '../architecture/specifiers';
import type { OperandForm } from '../instructions/instruction';
import type { Cpu } from './cpu';
import type { InstructionStream } from './instruction-stream';
import { IN_MEMORY, MAX_OPERANDS } from './operands';
import type { Operands } from './operands';

export class OperandDecoder {
  private readonly r: Int32Array;
  /** Pairs of a register and what was added to it. */
  private readonly steps = new Int32Array(2 * MAX_OPERANDS);
  private stepCount = 0;

  constructor(
    private readonly cpu: Cpu,
    private readonly stream: InstructionStream,
    private readonly operands: Operands,
  ) {
    this.r = cpu.r;
  }

  decode(forms: readonly OperandForm[]): void {
    for (let operand = 0; operand < forms.length; operand++) {
      const form = forms[operand];
      if (form.isBranch) {
        const displacement = this.stream.next(form.size);
        this.operands.value[operand] = this.r[PC] + displacement;
        continue;
      }
      const specifier = this.stream.next(1) & 0xff;
      if (specifier < SHORT_LITERALS) this.literal(operand, form, specifier);
      else if (specifier >> 4 === AddressingMode.register) {
        this.inRegister(operand, form, specifier & 0xf);
      } else this.inMemory(operand, form, this.addressOf(specifier, form.size));
    }
  }

  /** Adds to a register in a way that `undoSteps` can take back. */
  step(register: number, amount: number): void {
    this.r[register] += amount;
    this.steps[this.stepCount++] = register;
    this.steps[this.stepCount++] = amount;
  }

  keepSteps(): void {
    this.stepCount = 0;
  }

  undoSteps(): void {
    for (let i = 0; i < this.stepCount; i += 2) this.r[this.steps[i]] -= this.steps[i + 1];
    this.stepCount = 0;
  }

  private literal(operand: number, form: OperandForm, literal: number): void {
    if (form.access !== 'r') throw reservedAddressing();
    const { value, wide } = this.operands;
    value[operand] = expandLiteral(literal, form.type);
    if (form.size <= 4) return;
    for (let i = 0; 4 * i < form.size; i++) wide[4 * operand + i] = i === 0 ? value[operand] : 0;
  }

  private inRegister(operand: number, form: OperandForm, register: number): void {
    const { operands, r } = this;
    if (form.access === 'a' || register + ((form.size - 1) >> 2) >= PC) throw reservedAddressing();
    operands.register[operand] = register;
    if (form.size <= 4) {
      operands.value[operand] = signExtend(r[register], form.size);
      return;
    }
    operands.value[operand] = r[register];
    for (let i = 0; 4 * i < form.size; i++) operands.wide[4 * operand + i] = r[register + i];
  }

  private inMemory(operand: number, form: OperandForm, address: number): void {
    const { operands, cpu } = this;
    operands.register[operand] = IN_MEMORY;
    operands.address[operand] = address;
    if (!form.isRead) {
      operands.value[operand] = address;
      return;
    }
    if (form.access === 'm') cpu.checkWritable(address, form.size);
    operands.value[operand] = cpu.load(address, Math.min(form.size, 4));
    if (form.size <= 4) return;
    for (let i = 0; 4 * i < form.size; i++) {
      operands.wide[4 * operand + i] = cpu.load(address + 4 * i, 4);
    }
  }

  /** With PC as the register, these same rules give immediate, absolute and relative mode. */
  private addressOf(specifier: number, size: number): number {
    const { r } = this;
    const mode = specifier >> 4;
    const register = specifier & 0xf;
    if (mode >= AddressingMode.byteDisplacement) {
      const displacement = this.stream.next(displacementBytes(mode));
      const address = (r[register] + displacement) | 0;
      return (mode & 1) === 0 ? address : this.cpu.load(address, 4);
    }
    if (register === PC && mode < AddressingMode.autoincrement) throw reservedAddressing();
    const address = r[register];
    switch (mode) {
      case AddressingMode.registerDeferred:
        return address;
      case AddressingMode.autodecrement:
        this.step(register, -size);
        return r[register];
      case AddressingMode.autoincrement:
        this.step(register, size);
        return address;
      case AddressingMode.autoincrementDeferred:
        this.step(register, 4);
        return this.cpu.load(address, 4);
      default:
        return this.indexed(address, size);
    }
  }

  private indexed(index: number, size: number): number {
    const base = this.stream.next(1) & 0xff;
    const isImmediate = base === ((AddressingMode.autoincrement << 4) | PC);
    if (base >> 4 < AddressingMode.registerDeferred || isImmediate) throw reservedAddressing();
    return (this.addressOf(base, size) + Math.imul(index, size)) | 0;
  }
}
