// The network between services in one process: Nest transports over an event emitter. As with
// pub/sub, a message that nobody listens for is lost, and its sender learns so only by waiting.
import { EventEmitter } from 'node:events';
import {
  BaseRpcContext,
  ClientProxy,
  type CustomTransportStrategy,
  type ReadPacket,
  Server,
  type WritePacket,
} from '@nestjs/microservices';
import { type Carrier, MemoryCarrier } from '@vaxcluster/ci';
import { Network } from './network';

type Reply = (packet: WritePacket) => void;

export class MemoryNetwork extends Network {
  readonly isConnected = true;
  private readonly wire = new EventEmitter();

  carrier(): Carrier {
    return new MemoryCarrier(this.wire);
  }

  server(address: string): CustomTransportStrategy {
    return new MemoryServer(this.wire, (pattern) => this.route(address, pattern));
  }

  client(): ClientProxy {
    return new MemoryClient(this.wire);
  }

  route(address: string, pattern: string): string {
    return `${address}:${pattern}`;
  }
}

class MemoryServer extends Server implements CustomTransportStrategy {
  override readonly transportId = Symbol('memory');

  constructor(
    private readonly wire: EventEmitter,
    private readonly routeOf: (pattern: string) => string,
  ) {
    super();
  }

  listen(onListening: () => void): void {
    for (const [pattern, handler] of this.messageHandlers) {
      this.wire.on(this.routeOf(pattern), (data: unknown, reply: Reply) => {
        this.send(this.transformToObservable(handler(data, new BaseRpcContext([pattern]))), reply);
      });
    }
    onListening();
  }

  close(): void {
    for (const pattern of this.messageHandlers.keys()) {
      this.wire.removeAllListeners(this.routeOf(pattern));
    }
  }

  on(): never {
    throw new Error('the memory transport has no events');
  }

  unwrap<Wire>(): Wire {
    return this.wire as Wire;
  }
}

class MemoryClient extends ClientProxy {
  private isOpen = true;

  constructor(private readonly wire: EventEmitter) {
    super();
  }

  connect(): Promise<void> {
    return this.isOpen ? Promise.resolve() : Promise.reject(new Error('the client is closed'));
  }

  close(): void {
    this.isOpen = false;
  }

  unwrap<Wire>(): Wire {
    return this.wire as Wire;
  }

  protected publish({ pattern, data }: ReadPacket, reply: Reply): () => void {
    this.wire.emit(pattern as string, data, reply);
    return () => undefined;
  }

  protected dispatchEvent<Result>(packet: ReadPacket): Promise<Result> {
    this.publish(packet, () => undefined);
    return Promise.resolve(undefined as Result);
  }
}
