import { VmsError } from '../../defs';

/**
 * A refusal that time may cure. A service that can be retried waits for the resource and starts
 * again. To anything else, and after $SETRWM, it is just an error with that status.
 */
export class Shortage extends VmsError {
  constructor(
    readonly resource: number,
    status: number,
  ) {
    super(status);
  }
}
