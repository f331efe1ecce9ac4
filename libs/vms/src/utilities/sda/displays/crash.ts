// SHOW CRASH and SHOW HEADER: what the bugcheck itself recorded.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { unlessUnreadable } from '../../../crash';
import { DMP, hex, printable } from '../../../defs';
import { formatTime, iplOf } from '../../../exec';
import { type SdaCommand, sdaError } from '../command';
import { dumpLine, LINE_BYTES, sideBySide, title } from '../layout';
import type { DumpFile, Session } from '../session';
import { imageOf } from './processes';
import { generalRegisters, registerRows } from './registers';

// prettier-ignore
const PROCESSOR_REGISTERS = [
  'P0BR', 'PCBB', 'P0LR', 'SCBB', 'P1BR', 'ASTLVL', 'P1LR', 'SISR', 'SBR', 'ICCS', 'SLR', 'ICR', 'SID', 'TODR',
] as const;

function dumpOf({ dump }: Session): DumpFile {
  if (!dump) throw sdaError('CMDNOTVLD, command not valid on the running system');
  return dump;
}

export const showCrash: SdaCommand = {
  name: 'SHOW CRASH',
  help: "Shows why the system crashed, which process was executing, and the registers.\nThat process becomes SDA's current one again. After a BUG_CHECK, the macro is at PC minus 4. It is for dumps only.",
  show(session) {
    const { time, version, node, reason, detail, registers } = dumpOf(session).crash;
    session.setProcess(undefined);
    const image = unlessUnreadable(() => imageOf(session, session.executing));
    const facts = [
      `Version of system: VAX/VMS VERSION ${version}`,
      `VAXcluster node name: ${node}`,
      `Reason for BUGCHECK exception: ${reason}`,
      ...(detail ? [`Detail: ${detail}`] : []),
      `Process currently executing: ${unlessUnreadable(() => session.executing.name) ?? '(not in the dump)'}`,
      ...(image ? [`Current image file: ${image}`] : []),
      `Current IPL: ${iplOf(registers.PSL)}  (decimal)`,
    ];
    return [
      ...title('System crash information'),
      `Time of system crash: ${formatTime(time) ?? 'unknown'}`,
      ...facts.flatMap((fact) => ['', printable(fact)]),
      ...['', 'General registers:', '', ...generalRegisters(registers)],
      ...['', 'Processor registers:', '', ...registerRows(registers, PROCESSOR_REGISTERS, 2)],
      ...['', ...registerRows(registers, ['ISP', 'KSP', 'ESP', 'SSP', 'USP'], 1)],
    ];
  },
};

export const showHeader: SdaCommand = {
  name: 'SHOW HEADER',
  help: "Shows the dump file's header, which $DMPDEF describes. It is for dumps only.",
  *show(session) {
    const { header, parts, storedCount, missingCount } = dumpOf(session);
    const block = (offset: number): number => offset / PAGE_BYTES + 1;
    yield* title('Dump file header');
    yield* sideBySide(
      [
        ['Dump format', header.format],
        ['Pages of physical memory', header.pageCount],
        ['Pages that are not zero', storedCount],
        ['Pages missing from the file', missingCount],
      ],
      [
        ['Error log buffers, VBN', block(parts.errorLog)],
        ['Symbol table, VBN', block(parts.symbols)],
        ['Page bitmap, VBN', block(parts.bitmap)],
        ['First page, VBN', block(parts.pages)],
      ],
    );
    yield '';
    for (let offset = 0; offset < DMP.lengthBytes; offset += LINE_BYTES) {
      const bytes = header.memory.readBytes(offset, LINE_BYTES);
      if (bytes.some((byte) => byte !== 0)) yield `${dumpLine(bytes)}     ${hex(offset)}`;
    }
  },
};
