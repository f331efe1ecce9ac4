// What DELTA or XDELTA remembers from one stop to the next.

export const BREAKPOINT_COUNT = 8;
const BASE_COUNT = 16;

export interface Breakpoint {
  readonly address: number;
  /** A location to show, and the address of a command string to obey, each time it is reached. */
  readonly shown?: number;
  readonly commands?: number;
  /** It is a BPT in the code itself, and cannot be cleared. */
  readonly isPermanent?: boolean;
}

export interface Location {
  readonly address: number;
  /** Another process's. */
  readonly pid?: number;
  /** The address is the number of a processor register. */
  readonly isProcessorRegister?: boolean;
}

export type Style = 'hex' | 'ascii' | 'instruction';

export class DeltaState {
  /** By number, from 1. */
  readonly breakpoints = new Map<number, Breakpoint>();
  readonly bases = new Array<number>(BASE_COUNT).fill(0);
  /** Those that the user has set, from which nearby addresses are then shown as offsets. */
  readonly namingBases = new Set<number>();
  location: Location = { address: 0 };
  lastValue = 0;
  widthBytes = 4;
  /** How `/` shows a location. */
  usualStyle: Style = 'hex';
  /** How the latest command showed one, which Line Feed, Escape, Tab and a step keep to. */
  style: Style = 'hex';
  mayWriteOthers = false;
  /** The next trace trap ends a step. Any other only gets the program past a breakpoint. */
  isStepping = false;
  /** Where the call that is being stepped over will return. */
  returnAddress: number | undefined;

  /** Where there must be a BPT while the program runs. */
  get trapAddresses(): number[] {
    const set = [...this.breakpoints.values()].filter(({ isPermanent }) => !isPermanent);
    return set.map(({ address }) => address).concat(this.returnAddress ?? []);
  }

  numberAt(address: number): number | undefined {
    return [...this.breakpoints].find(([, breakpoint]) => breakpoint.address === address)?.[0];
  }
}
