// What travels on the CI. The bus knows who sent a packet and to whom, and nothing of its contents.

/** Path A is 0 and path B is 1. */
export type Path = 0 | 1;
export const PATHS: readonly Path[] = [0, 1];
export const PATH_NAMES = ['A', 'B'] as const;

export const PORT_COUNT = 16;
/** As a destination: every port but the sender's. */
export const BROADCAST = 255;
export const MAX_PACKET_BYTES = 16_384;

export interface Packet {
  readonly source: number;
  readonly destination: number;
  readonly bytes: Uint8Array;
}

const isPort = (port: number): boolean => Number.isInteger(port) && port >= 0 && port < PORT_COUNT;

export function isWellFormed({ source, destination, bytes }: Packet): boolean {
  const isAddressed = isPort(source) && (isPort(destination) || destination === BROADCAST);
  return isAddressed && bytes.length <= MAX_PACKET_BYTES;
}
