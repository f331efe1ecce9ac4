import { gunzipSync } from 'node:zlib';
import { VirtualTerminal } from '@vaxcluster/sim';
import { DMP, hex } from '../defs';
import { MemoryDisk } from '../disk';
import { Trio } from '../files/testing/trio';
import { MacroNode, type MacroNodeOptions } from '../testing/macro-node';
import { decodeDump, errorLogIn } from './dump-file';
import { MemoryReader } from './memory-reader';
import { dumpPath } from './system-dump';

const inMode = (service: string, code: string): string =>
  `$${service}_S INNER\nRET\n.ENTRY INNER,^M<R2,R3,R4,R5>\n${code}\nMOVL #1,R0\nRET`;

function crashed(code: string, options: MacroNodeOptions = {}, service = 'CMKRNL'): MacroNode {
  const node = new MacroNode({
    ...options,
    parameters: { PHYSICALPAGES: 8192, STARTUP_P1: 'MIN', ...options.parameters },
  });
  node.run(inMode(service, code));
  return node;
}

describe('a fatal bugcheck', () => {
  it('prints the registers and the stack, and dumps the same', () => {
    const node = crashed('MOVL #^X1234,R5\nPUSHL #^XABCD\nBUG_CHECK QUEUEMPTY,FATAL');
    const file = node.cluster.disk.read(dumpPath('ALPHA'));
    const dump = decodeDump(file);
    const { PC, SP } = dump.registers;
    const memory = new MemoryReader(dump, dump.registers);
    expect(memory.readLong(PC - 4)).toBe(0x038cfeff);
    expect(memory.readLong(SP)).toBe(0xabcd);
    expect(file.length).toBeLessThan((8192 * 512) / 4);

    const printed = node.console.replaceAll('\r', '').replace(/\n+/g, '\n');
    expect(printed).toMatch(
      /\*{4} FATAL BUG CHECK, VERSION = V4.0 QUEUEMPTY, .*\n {4}CURRENT PROCESS = SYSTEM\n {4}REGISTER DUMP\n\tR0 = /,
    );
    expect(printed).toContain('\tR5 = 00001234\n');
    expect(printed).toContain(
      `\tPC = ${hex(PC)}\n\tPSL= 00C00000\n    KERNEL/INTERRUPT STACK\n\t${hex(SP)}  0000ABCD\n`,
    );
  });

  it('in executive mode, with BUGCHECKFATAL, prints that stack too', () => {
    const node = crashed(
      'PUSHL #7\nBUG_CHECK UNABLCREVA',
      { parameters: { BUGCHECKFATAL: 1 } },
      'CMEXEC',
    );
    expect(node.console).toMatch(
      /FATAL BUG CHECK.* UNABLCREVA[^]*EXEC STACK\s+7FFE9\w{3} {2}00000007/,
    );
  });

  it('writes no dump without DUMPBUG, and stays down without BUGREBOOT', () => {
    const { cluster } = crashed('CLRL @#0', { parameters: { DUMPBUG: 0, BUGREBOOT: 0 } });
    cluster.run(5000);
    expect(() => cluster.disk.read(dumpPath('ALPHA'))).toThrow('no such file');
    expect(cluster.node('ALPHA').executive).toBeUndefined();
  });

  it('says so if the disk has no room, and reboots all the same', () => {
    const node = crashed('CLRL @#0', { disk: new MemoryDisk({ capacityBytes: 50_000 }) });
    expect(node.console).toMatch(/NO DUMP WRITTEN, .*the disk is full/);
    expect(node.cluster.runUntil(() => node.cluster.node('ALPHA').acceptsLogins)).toBe(true);
  });

  it('dumps under its own name even if the name in memory has been overwritten', () => {
    const node = crashed('MOVL #^A/BETA/,G^SCS$GB_NODENAME\nCLRL @#0');
    expect(decodeDump(node.cluster.disk.read(dumpPath('ALPHA'))).crash.node).toBe('ALPHA');
  });

  it('says goodbye to the cluster and rejoins it, with a dump that is its own and is private', () => {
    const trio = new Trio();
    const { cluster } = trio;
    const memberCount = (): number | undefined =>
      cluster.node('ALPHA').clusterStatus()?.members.length;
    trio.command('BETA', 'MACRO OSI$LABS:CRASH1');
    trio.command('BETA', 'LINK CRASH1,SYS$SYSTEM:SYS.STB');
    trio.command('BETA', 'RUN CRASH1');
    cluster.run(500);
    expect(memberCount()).toBe(2);
    expect(cluster.runUntil(() => memberCount() === 3 && cluster.node('BETA').acceptsLogins)).toBe(
      true,
    );

    const analyze = 'ANALYZE/CRASH SYS$SYSTEM:SYSDUMP.DMP';
    expect(trio.command('ALPHA', analyze)).toMatch(/FNF/);
    expect(new VirtualTerminal(cluster, 'BETA', 'STUDENT').command(analyze)).toMatch(/-RMS-E-PRV/);
    const beta = new VirtualTerminal(cluster, 'BETA');
    cluster.run(3000);
    expect(beta.command('ANALYZE/ERROR_LOG')).toMatch(/SSRVEXCEPT/);
    expect(beta.command(analyze)).toMatch(/SSRVEXCEPT/);
    expect(beta.command('SHOW CLUSTER')).toMatch(
      /BETA .* local[^]*GAMMA .* open|GAMMA .* open[^]*BETA .* local/,
    );
    expect(beta.command('COPY SAVED').trim()).toBe('');
    expect(trio.command('ALPHA', 'DIRECTORY/PROTECTION SAVED.DMP')).toMatch(/\(RWED,RWED,,\)/);
    trio.command('ALPHA', 'ANALYZE/CRASH SAVED');
    expect(trio.command('ALPHA', 'SHOW CRASH')).toMatch(/node name: BETA/);
  });
});

describe('a stored dump of format 1', () => {
  // Four pages, of which the first is a system page table that maps 80000000 to the third.
  const SAMPLE =
    'H4sIAAAAAAACA+3VzUrDQBSG4XeS9FfbqtWqaOtRd6IhYG8grUIWKRRSAy5b2mKgtAsLoisvxUu1iVmK0J0w8yxm' +
    'd5jhYzhfPIjk4WkwVIADfAA2UOBH3HU9ERE/HAa+iPCLdNbK55x8tgiUgDJQAarADrAL1IA60AD2gH3gAGgCh8AR' +
    '0AKOgRPgNL/nDDgH2kAHuADSB10CV8A126sGfji6lWC8WKMj++3lHUNbyrJNCBq7z86yHT1Hpdjr3nletu7/lm5n' +
    'NRpPFjNZzWU6myfLZJ2slq/NrAsyFVfE70UiLg2USgti0wWfTv8xDLEwv+5/KJgItGbBl0nBuDERaOkbI4E/qwAO' +
    'AAA=';
  const sample = (): Uint8Array => new Uint8Array(gunzipSync(Buffer.from(SAMPLE, 'base64')));

  it('is still read', () => {
    const dump = decodeDump(sample());
    expect(dump.crash).toMatchObject({
      node: 'ALPHA',
      version: 'V4.0',
      time: 5n,
      reason: 'HALT, Halt',
      detail: 'why',
    });
    expect(dump.registers).toMatchObject({ R1: 1, PSL: 16, SLR: 27, SID: 35 });
    expect(new MemoryReader(dump, dump.registers).readLong(dump.symbols.get('CELL')!)).toBe(42);
    expect(errorLogIn(sample())).toEqual(Uint8Array.of(1, 2, 3));
    expect(dump).toMatchObject({ storedCount: 2, missingCount: 0 });
  });

  it('is told from one of a later format', () => {
    const later = sample().fill(2, DMP.offset.format, DMP.offset.format + 1);
    expect(() => decodeDump(later)).toThrow(
      expect.objectContaining({
        lines: [expect.stringMatching(/has format 2, .* only up to format 1/)],
      }),
    );
  });
});
