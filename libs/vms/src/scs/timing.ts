// Every interval in the cluster software, each in proportion to RECNXINTERVAL. What keeps a cluster
// safe is this order: lease < vouch. What keeps failover prompt is this one: vouch < reconnect.

export interface Timing {
  /** Between polls. */
  readonly pollMs: number;
  /** Between timer ticks while anything is unsettled. */
  readonly hurriedMs: number;
  /** Silence that closes a circuit, or makes a path bad. */
  readonly circuitMs: number;
  /** How long a node counts a vote, from the moment at which it sent what the voter answered. */
  readonly leaseMs: number;
  /** How long the voter assumes that it is being counted. The excess allows for clock drift. */
  readonly vouchMs: number;
  readonly reconnectMs: number;
}

const CLOCK_TICK_MS = 10;
const inTicks = (ms: number): number => Math.floor(ms / CLOCK_TICK_MS) * CLOCK_TICK_MS;

export function timingFor(reconnectSeconds: number): Timing {
  const reconnectMs = reconnectSeconds * 1000;
  const pollMs = inTicks(Math.min(reconnectMs / 12, 250));
  return {
    pollMs,
    hurriedMs: inTicks(Math.min(pollMs / 2, 50)),
    circuitMs: Math.min(reconnectMs / 2, 1500),
    leaseMs: reconnectMs * 0.75,
    vouchMs: reconnectMs * 0.8,
    reconnectMs,
  };
}
