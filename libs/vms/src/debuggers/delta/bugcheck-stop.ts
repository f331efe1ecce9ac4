// With XDELTA loaded, a fatal bugcheck calls INI$BRK before the dump is written, so that the wreck can
// be looked at where it lies. Proceeding puts the processor back as it was, and lets the crash go on.
import { Ipr, Mode, PC, Psl, SP } from '@vaxcluster/vax';
import { BOOT_FLAG, type Bugcheck, IPL } from '../../defs';
import { entryPoint, type Executive, type Facility, isOnInterruptStack, makePsl } from '../../exec';

interface Wreck {
  readonly bugcheck: Bugcheck;
  readonly registers: Int32Array;
  readonly psl: number;
  readonly interruptSp: number;
}

/** Tells whether XDELTA has taken the processor. It does so only once in each boot. */
export function stopAtBugcheck(exec: Executive, bugcheck: Bugcheck): boolean {
  const { cpu, host } = exec;
  const state = exec.stateOf(bugcheckStopFacility);
  // A bugcheck in INIT may come before this facility has started.
  if (!state || state.wreck || cpu.haltReason || !(exec.bootFlags & BOOT_FLAG.DEBUG)) return false;
  const { psl, mode } = cpu;
  const wreck = { bugcheck, registers: cpu.r.slice(), psl, interruptSp: cpu.readIpr(Ipr.ISP) };
  state.wreck = wreck;
  cpu.psl = Psl.IS | makePsl(Mode.kernel, IPL.POWER);
  if (!isOnInterruptStack(psl)) cpu.writeIpr(Ipr.KSP + mode, cpu.r[SP]);
  cpu.r[SP] = wreck.interruptSp;
  cpu.r[PC] = exec.symbol('XDT$BUGCHECK');
  host.wake();
  return true;
}

export const bugcheckStopFacility: Facility<{ wreck?: Wreck }> = {
  name: 'XDELTA_BUGCHECK',
  routines: {
    XDT$BUGCHECK: entryPoint(function* (frame, { wreck }) {
      const { cpu, terminals } = frame.exec;
      if (!wreck) return;
      terminals.consoleScreen.send(`\r\nBugcheck ${wreck.bugcheck.message}`, 'output');
      yield* frame.enter('INI$BRK');
      cpu.psl = wreck.psl;
      cpu.writeIpr(Ipr.ISP, wreck.interruptSp);
      cpu.r.set(wreck.registers);
      throw wreck.bugcheck;
    }),
  },
  start: () => ({}),
};
