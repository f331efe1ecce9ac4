// How one service reaches the others. There are two networks, in memory and on Redis, and nothing
// above this class knows which it is on. It is abstract so as to serve as an injection token.
import type { ClientProxy, CustomTransportStrategy } from '@nestjs/microservices';
import type { Carrier } from '@vaxcluster/ci';

export type ControlClient = Pick<ClientProxy, 'connect' | 'close' | 'send' | 'emit'>;

export abstract class Network {
  abstract readonly isConnected: boolean;
  /** For CI frames. */
  abstract carrier(): Carrier;
  /** Receives the control messages sent to `address`. */
  abstract server(address: string): CustomTransportStrategy;
  /** Sends control messages, whose patterns are made by `route`. */
  abstract client(): ControlClient;
  abstract route(address: string, pattern: string): string;
}
