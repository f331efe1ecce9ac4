// The port driver's entry points in the system image.
import { type RoutineDefinition, scbHandler, subroutine } from '../exec';
import type { PortDriver } from './driver';
import { PORT_VECTOR } from './port';

/** The routines for the facility whose state has the driver. With no CI port there is none. */
export function portRoutines<State extends { readonly driver?: PortDriver }>(): Record<
  string,
  RoutineDefinition<State>
> {
  return {
    PA$INTERRUPT: scbHandler(PORT_VECTOR, 'interrupt', (_, { driver }) => driver?.requestFork()),
    PA$TIMER: subroutine((_, { driver }) => driver?.requestReview()),
    PA$FORK: subroutine((_, { driver }) => driver?.serve()),
  };
}
