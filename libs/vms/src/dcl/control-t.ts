// Ctrl/T: a line about what the process is doing, from an out-of-band AST in supervisor mode.
import { Mode } from '@vaxcluster/vax';
import { IO_FUNCTION } from '../defs';
import { formatTime, IO_MODIFIER, KEY, type Routine, timeOfDayIn, UNITS_PER_TICK } from '../exec';
import { IO_FLAG } from '../rtl';
import type { Context } from './session';

export function* requestControlT({ frame, session }: Context, isEnabled: boolean): Routine {
  session.isControlTEnabled = isEnabled;
  const func = IO_FUNCTION.SETMODE | IO_MODIFIER.OUTBAND;
  const ast = isEnabled ? frame.exec.symbol('DCL$CONTROL_T') : 0;
  const mask = new Uint8Array(Uint32Array.of(0, 1 << KEY.controlT).buffer);
  const request = [IO_FLAG, session.terminalChannel, func, 0, 0, 0];
  yield* frame.call('SYS$QIOW', ...request, ast, mask, Mode.supervisor, 0, 0, 0);
}

export function* showActivity({ frame, session }: Context): Routine {
  const { exec, pcb } = frame;
  const phd = exec.addressSpaces.headerOf(pcb);
  const timeOfDay = (time: bigint): string => timeOfDayIn(formatTime(time) ?? '');
  const image = session.image === 'running' && /([\w$-]+)(\.[^\]]*)?$/.exec(exec.control.imageName);
  const line = [
    `${exec.parameters.SCSNODE}::${pcb.name}`,
    timeOfDay(exec.timers.now).slice(0, -3),
    (image ? image[1] : '  (DCL)').padEnd(9),
    `CPU=${timeOfDay(BigInt(phd.cpuTicks) * UNITS_PER_TICK)}`,
    `PF=${phd.pageFaults}`,
    `IO=${phd.bufferedIoCount + phd.directIoCount}`,
    `MEM=${pcb.privatePageCount + pcb.globalPageCount}`,
  ];
  yield* frame.call('SYS$BRDCST', line.join(' '), `_${pcb.terminal}`);
}
