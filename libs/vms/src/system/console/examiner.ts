// EXAMINE and DEPOSIT. A command that names no address space or size has those of the one before.
import {
  type Cpu,
  disassemble,
  Fault,
  Mode,
  PC,
  readRight,
  REGISTER_NAMES,
  SP,
} from '@vaxcluster/vax';
import { hex } from '../../defs';
import { type ConsoleCommand, ConsoleError, hexNumber, qualifiersOf } from './command-line';

const SPACES = ['PHYSICAL', 'VIRTUAL', 'GENERAL', 'INTERNAL'] as const;
const SIZES = { BYTE: 1, WORD: 2, LONG: 4 } as const;
const QUALIFIERS = [...SPACES, 'BYTE', 'WORD', 'LONG', 'NEXT'] as const;
const MAX_REPEAT = 0x400;

type Space = (typeof SPACES)[number] | 'PSL';

function physicalOf({ mmu }: Cpu, address: number): number {
  return mmu.translate(address | 0, readRight(Mode.kernel));
}

/** Unlike the bare register, this changes stacks, so that SP still goes with the PSL. */
function depositPsl(cpu: Cpu, psl: number): void {
  cpu.stackPointers[cpu.currentStack] = cpu.r[SP];
  cpu.psl = psl;
  cpu.r[SP] = cpu.stackPointers[cpu.currentStack];
}

/** The instruction at PC, or nothing if its page is not valid. */
export function nextInstruction(cpu: Cpu): string {
  const read = (address: number): number | undefined => {
    try {
      return cpu.memory.readByte(physicalOf(cpu, address));
    } catch (error) {
      if (error instanceof Fault) return undefined;
      throw error;
    }
  };
  return disassemble(read, cpu.r[PC] >>> 0)?.text ?? '';
}

export class Examiner {
  /** What `@` stands for: the last value examined or deposited. */
  data = 0;
  private space: Space = 'PHYSICAL';
  private sizeBytes = 4;
  private address = 0;

  examine(cpu: Cpu, command: ConsoleCommand): string[] {
    return this.each(command, command.words[0] ?? '+', () => {
      this.data = this.read(cpu);
      const { space, address } = this;
      const place = space === 'PSL' ? 'PSL       ' : `${space[0]} ${hex(address)}`;
      return `\t${place} ${hex(this.data, this.isMemory ? 2 * this.sizeBytes : 8)}`;
    });
  }

  deposit(cpu: Cpu, command: ConsoleCommand): void {
    const [where, what] = command.words;
    const value = this.valueOf(what);
    this.each(command, where, () => {
      if (this.isMemory && value >= 256 ** this.sizeBytes)
        throw new ConsoleError('VALUE TOO LARGE');
      this.write(cpu, (this.data = value));
    });
  }

  valueOf(word: string | undefined): number {
    return word === '@' ? this.data : hexNumber(word);
  }

  private get isMemory(): boolean {
    return this.space === 'PHYSICAL' || this.space === 'VIRTUAL';
  }

  private each<Result>(command: ConsoleCommand, where: string, visit: () => Result): Result[] {
    const given = qualifiersOf(command, QUALIFIERS);
    const repeats = given.has('NEXT') ? hexNumber(given.get('NEXT')) : 0;
    if (repeats > MAX_REPEAT) throw new ConsoleError(`/NEXT MAY BE AT MOST ${hex(MAX_REPEAT, 3)}`);
    this.locate(
      where,
      SPACES.find((space) => given.has(space)),
    );
    for (const [name, sizeBytes] of Object.entries(SIZES))
      if (given.has(name as keyof typeof SIZES)) this.sizeBytes = sizeBytes;
    try {
      return Array.from({ length: repeats + 1 }, (_, index) => {
        if (index > 0) this.locate('+');
        return visit();
      });
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (this.space === 'INTERNAL') throw new ConsoleError('RESERVED OPERAND');
      const cause = this.space === 'VIRTUAL' ? 'NO VALID PAGE' : 'NO MEMORY';
      throw new ConsoleError(`${cause} AT ${hex(this.address)}`);
    }
  }

  private locate(word: string, space?: Space): void {
    const register = REGISTER_NAMES.indexOf(word);
    const stride = this.isMemory ? this.sizeBytes : 1;
    const move = ({ '+': stride, '-': -stride, '*': 0 } as Record<string, number | undefined>)[
      word
    ];
    if (word === 'P' || word === 'PSL') this.space = 'PSL';
    else if (register >= 0) [this.space, this.address] = ['GENERAL', register];
    else {
      // The PSL has no addresses, and @ after a register means what the register points to.
      const isLeft =
        move === undefined && (this.space === 'PSL' || (word === '@' && !this.isMemory));
      this.address = move === undefined ? this.valueOf(word) : (this.address + move) >>> 0;
      this.space = space ?? (isLeft ? 'PHYSICAL' : this.space);
    }
    if (this.space === 'GENERAL' && this.address > PC)
      throw new ConsoleError('THE GENERAL REGISTERS ARE 0 TO F; /P OR /V MEANS MEMORY');
  }

  private read(cpu: Cpu): number {
    if (this.space === 'PSL') return cpu.psl;
    if (this.space === 'GENERAL') return cpu.r[this.address] >>> 0;
    if (this.space === 'INTERNAL') return cpu.readIpr(this.address);
    return this.bytes(cpu).reduceRight((sum, at) => sum * 256 + cpu.memory.readByte(at), 0);
  }

  private write(cpu: Cpu, value: number): void {
    if (this.space === 'PSL') depositPsl(cpu, value);
    else if (this.space === 'GENERAL') cpu.r[this.address] = value;
    else if (this.space === 'INTERNAL') cpu.writeIpr(this.address, value);
    else this.bytes(cpu).forEach((at, index) => cpu.memory.writeByte(at, value >>> (8 * index)));
  }

  /** The physical address of each byte. */
  private bytes(cpu: Cpu): number[] {
    return Array.from({ length: this.sizeBytes }, (_, index) =>
      this.space === 'VIRTUAL' ? physicalOf(cpu, this.address + index) : this.address + index,
    );
  }
}
