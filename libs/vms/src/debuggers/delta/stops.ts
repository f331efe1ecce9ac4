// What DELTA and XDELTA do at a trap, and how they let the program go on.
//
// To get past a breakpoint, its opcode is put back and run alone under the T bit. The trace trap that
// follows plants the BPT again, and the program goes on without the user's hearing of it.
import { PC } from '@vaxcluster/vax';
import { hex } from '../../defs';
import type { Routine } from '../../exec';
import { BPT, instructionAt, isCall } from '../control';
import type { DeltaHost } from './host';
import { type Decision, Interpreter } from './interpreter';
import type { DeltaState } from './state';

export class Stop {
  private readonly interpreter: Interpreter;

  constructor(
    private readonly host: DeltaHost,
    private readonly state: DeltaState,
  ) {
    this.interpreter = new Interpreter(host, state);
  }

  /** After a trace trap that the user did not ask for. */
  *passOn(): Routine {
    this.host.registers.trace(false);
    yield* this.host.placeTraps(this.state.trapAddresses);
  }

  /** Says why the program has stopped: by a BPT, after a step, or in these words. Then takes commands. */
  *converse(reason: 'break' | 'trace' | { readonly text: string }): Routine<Decision> {
    const { host, state, interpreter } = this;
    const isStepEnd =
      reason === 'trace' ||
      (host.registers.pc === state.returnAddress && !state.numberAt(host.registers.pc));
    state.isStepping = false;
    state.returnAddress = undefined;
    state.location = { address: host.registers.pc };
    host.registers.trace(false);
    yield* host.placeTraps([]);
    let decision = yield* interpreter.converse(
      typeof reason === 'object'
        ? this.announce(reason.text)
        : isStepEnd
          ? this.showPc()
          : this.announceBreakpoint(),
    );
    // A BPT that is in the code itself would only fault again, so it counts as done.
    while (decision !== 'exit' && host.memory.read(host.registers.pc, 1)[0] === BPT) {
      host.registers.set(PC, host.registers.pc + 1);
      if (decision === 'proceed') break;
      decision = yield* interpreter.converse(this.showPc());
    }
    return decision;
  }

  /** Sets the traps and the T bit for what the user has decided. Tells whether a trace trap will come. */
  *prepare(decision: Decision): Routine<boolean> {
    const { host, state } = this;
    const { pc } = host.registers;
    yield* host.placeTraps(state.trapAddresses.filter((address) => address !== pc));
    const instruction = decision === 'step over' ? instructionAt(host.memory, pc) : undefined;
    if (instruction && isCall(instruction)) state.returnAddress = pc + instruction.length;
    else state.isStepping = decision !== 'proceed';
    const isTraced = decision !== 'proceed' || state.trapAddresses.includes(pc);
    host.registers.trace(isTraced);
    return isTraced;
  }

  private *announce(text: string): Routine {
    yield* this.host.terminal.print(`\r\n${text}`);
    yield* this.host.terminal.endLine();
  }

  private *announceBreakpoint(): Routine {
    const { state, interpreter } = this;
    const { pc } = this.host.registers;
    const number = state.numberAt(pc);
    const { shown, commands } = state.breakpoints.get(number ?? 0) ?? {};
    yield* this.announce(`${number === undefined ? '' : `${number} `}brk at ${hex(pc)}`);
    if (shown !== undefined) yield* this.show(shown);
    else if (state.style === 'instruction') yield* this.showPc();
    if (commands) interpreter.execute(commands);
  }

  private showPc(): Routine {
    return this.show(this.host.registers.pc);
  }

  /** The location is not left open, since the user did not ask for it. */
  private *show(address: number): Routine {
    yield* this.interpreter.locations.visit({ address });
    this.interpreter.locations.isOpen = false;
  }
}
