// What an outer-mode facility, such as DCL, remembers about each process between its calls.
import { Mode } from '@vaxcluster/vax';
import type { Executive } from '../executive';
import type { Frame } from '../routines/frame';

export class PerProcess<State> {
  private readonly states = new Map<number, State>();

  /** A state is made when first asked for, and dropped by the rundown step that this adds. */
  constructor(
    exec: Executive,
    private readonly create: () => State,
  ) {
    exec.onRundown(({ pcb }, mode) => {
      if (mode === Mode.kernel) this.states.delete(pcb.pid);
    });
  }

  of({ pcb: { pid } }: Pick<Frame, 'pcb'>): State {
    const state = this.states.get(pid) ?? this.create();
    this.states.set(pid, state);
    return state;
  }
}
