// A carrier moves frames between the nodes and the couplers, on named channels. Like a cable it
// promises nothing: a frame that nobody listens for, or that cannot be sent now, is gone.
import { type Path, PATH_NAMES } from './packet';

export type FrameListener = (frame: Uint8Array) => void;

export interface Carrier {
  publish(channel: string, frame: Uint8Array): void;
  /** A channel has one listener on each carrier. */
  subscribe(channel: string, listener: FrameListener): void;
  close(): void;
}

/** Where the nodes send frames for one path. */
export const couplerChannel = (path: Path): string => `ci.${PATH_NAMES[path]}`;

/** Where that path's coupler sends frames for one port. */
export const portChannel = (path: Path, port: number): string => `${couplerChannel(path)}.${port}`;
