import { Ipr, Mode, PAGE_BYTES, PhysicalMemory, Protection, Pte, Scb } from '..';
import { DATA, Machine, P0_TABLE, pte, S0, SYSTEM_TABLE } from '../testing/machine';

function faultOf(access: () => unknown) {
  try {
    access();
  } catch ({ vector, parameters }) {
    return [vector, ...parameters];
  }
  return 'no fault';
}

describe('physical memory', () => {
  it('is little-endian at any alignment, and reads back unsigned', () => {
    const memory = new PhysicalMemory(1024);
    memory.writeLong(511, -2);
    expect([memory.readLong(511), memory.readWord(511), memory.readByte(511)]).toEqual([
      0xfffffffe, 0xfffe, 0xfe,
    ]);
  });

  it.each([
    [3, 0, 40],
    [0, 3, 40],
    [3, 0, 300],
    [0, 3, 300],
  ])('copies to %d from %d, overlapping, %d bytes', (to, from, length) => {
    const memory = new PhysicalMemory(512);
    const expected = Uint8Array.from({ length: 512 }, (_, i) => i);
    memory.writeBytes(0, expected);
    memory.copy(to, from, length);
    expect([...memory.readBytes(0, 512)]).toEqual([
      ...expected.copyWithin(to, from, from + length),
    ]);
  });

  it.each([1021, -4, 0xfffffffc])('machine checks for a longword at %d', (pa) => {
    const memory = new PhysicalMemory(1024);
    for (const access of [
      () => memory.readLong(pa),
      () => memory.writeLong(pa, 0),
      () => memory.fill(pa, 4, 0),
    ]) {
      expect(faultOf(access)[0]).toBe(Scb.machineCheck);
    }
  });

  it.each([0, 1000, -512, 2 ** 30, NaN])('cannot be %d bytes', (size) => {
    expect(() => new PhysicalMemory(size)).toThrow(/whole 512-byte pages/);
  });

  it('works to the last byte of 64 MiB', () => {
    const memory = new PhysicalMemory(64 << 20);
    memory.writeBytes(memory.size - 2, [1, 2]);
    expect(memory.readWord(memory.size - 2)).toBe(0x201);
  });
});

describe('virtual access on behalf of a mode', () => {
  const SECOND = DATA + PAGE_BYTES;

  it('follows scattered pages, takes either sign of address, and sets the modify bit', () => {
    const { cpu, memory } = new Machine('').map(SECOND, pte(0xf0, Protection.UW, Pte.VALID));
    cpu.mmu.writeBytes(SECOND - 2, Uint8Array.of(1, 2, 3, 0xf4), Mode.user);
    expect(memory.readWord(0xf0 * PAGE_BYTES)).toBe(0xf403);
    expect(memory.readLong(P0_TABLE + 4 * (SECOND / PAGE_BYTES)) & Pte.MODIFIED).not.toBe(0);
    expect(cpu.mmu.readLong(SECOND - 2, Mode.user)).toBe(0xf4030201);
    expect([...cpu.mmu.readBytes(SECOND - 1, 2, Mode.user)]).toEqual([2, 3]);
    expect(
      [S0 + SECOND - 2, (S0 + SECOND - 2) | 0].map((va) => cpu.mmu.readWord(va, Mode.kernel)),
    ).toEqual([0x201, 0x201]);
  });

  it('stores nothing if any page refuses', () => {
    const { mmu, memory } = new Machine('').map(SECOND, pte(0xf0, Protection.URKW)).cpu;
    const refusal = [Scb.accessViolation, 4, SECOND];
    expect(faultOf(() => mmu.writeBytes(DATA, new Uint8Array(600).fill(1), Mode.user))).toEqual(
      refusal,
    );
    expect(faultOf(() => mmu.writeLong(SECOND - 2, -1, Mode.user))).toEqual(refusal);
    expect(memory.readBytes(DATA, PAGE_BYTES).some(Boolean)).toBe(false);
  });

  it('faults on a wild length without allocating it', () => {
    const { mmu } = new Machine('').cpu;
    expect(faultOf(() => mmu.readBytes(DATA, 0xffffffff, Mode.user))).toEqual([
      Scb.accessViolation,
      1,
      0x10000,
    ]);
  });

  it('probes every page for protection and length, but not for validity', () => {
    const { mmu } = new Machine('').map(SECOND, pte(0, Protection.URKW, 0)).cpu;
    expect(mmu.probe(DATA, 3 * PAGE_BYTES, Mode.user, false)).toBe(true);
    expect(mmu.probe(DATA, 3 * PAGE_BYTES, Mode.user, true)).toBe(false);
    expect(mmu.probe(DATA, 3 * PAGE_BYTES, Mode.kernel, true)).toBe(true);
    expect(mmu.probe(DATA, -1, Mode.kernel, false)).toBe(false);
    expect(mmu.probe(S0, 0, Mode.user, true)).toBe(true);
  });

  it('faults in a probe if the page table itself is not valid', () => {
    const { cpu, memory } = new Machine('');
    memory.writeLong(SYSTEM_TABLE + 4 * (P0_TABLE / PAGE_BYTES), 0);
    cpu.writeIpr(Ipr.TBIA, 0);
    expect(faultOf(() => cpu.mmu.probe(DATA, 1, Mode.user, false))).toEqual([
      Scb.translationNotValid,
      2,
      DATA,
    ]);
  });

  it('forgets every process page when the process changes, however many it has used', () => {
    const { cpu } = new Machine('');
    for (let turn = 0; turn < 1000; turn++) {
      cpu.writeIpr(Ipr.TBIS, 0);
      cpu.mmu.readByte(0, Mode.user);
    }
    cpu.mmu.readByte(DATA, Mode.user);
    cpu.writeIpr(Ipr.P0LR, 1);
    expect(faultOf(() => cpu.mmu.readByte(DATA, Mode.user))).toEqual([
      Scb.accessViolation,
      1,
      DATA,
    ]);
  });
});
