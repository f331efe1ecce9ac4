// What a scenario needs of a cluster, whether it is virtual or made of real processes.
import type { OutputKind, OutputListener } from '@vaxcluster/vms';
import type { Fault, WorkloadStep } from './steps';

export interface Keyboard {
  /** True while a read is waiting and everything typed has been used. */
  readonly wantsInput: boolean;
  /** The line was dead already when the last keys were typed, so the node never had them. */
  readonly hasMissedKeys?: boolean;
  /** Returns how many of the bytes there was room for. */
  type(bytes: Uint8Array): number;
}

export interface Login {
  readonly username: string;
  readonly onOutput: OutputListener;
  /** The process has logged out, or the node has gone. */
  readonly onEnd: () => void;
}

export type ConsoleListener = (node: string, bytes: Uint8Array, kind: OutputKind) => void;

export interface ClusterDriver {
  /** Cluster time since the driver was made. */
  readonly nowMs: number;
  /** A `boot` only powers on. A `shutdown` returns once the node has halted. */
  inflict(fault: Fault): Promise<void>;
  /** Powered on, so that OPA0 works even if VMS has stopped. */
  isUp(node: string): boolean;
  acceptsLogins(node: string): boolean;
  /** Undefined if the node has no free line. */
  logIn(node: string, login: Login): Promise<Keyboard | undefined>;
  /** The keyboard of OPA0 on a node that is up. */
  consoleOf(node: string): Keyboard;
  watchConsoles(listener: ConsoleListener): void;
  /** Only in virtual time, where checkers can see into every node at one instant. */
  work?(step: WorkloadStep): void;
  /** False if the time ran out first. */
  runUntil(isDone: () => boolean, limitMs: number): Promise<boolean>;
}
