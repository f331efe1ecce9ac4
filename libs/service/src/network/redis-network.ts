// The network between processes. Control messages use Nest's own Redis transport, on connections
// of ours that reconnect for ever and queue nothing while Redis is away.
import {
  ClientRedis,
  type CustomTransportStrategy,
  type MessageHandler,
  ServerRedis,
} from '@nestjs/microservices';
import { type Carrier, RedisCarrier } from '@vaxcluster/ci';
import { Redis } from 'ioredis';
import { log } from '../logger';
import { type ControlClient, Network } from './network';
import { describeRedis, type RedisAddress } from './redis-address';

const RECONNECT_MS = 200;
const KEEP_ALIVE_MS = 5000;
/** A Redis that owes an answer for this long is given up, with all that was written to it. */
const SILENCE_LIMIT_MS = 10_000;

const ignore = (): void => undefined;

export class RedisNetwork extends Network {
  private readonly connections: Redis[] = [];
  private isAway = false;

  constructor(readonly address: RedisAddress) {
    super();
  }

  get isConnected(): boolean {
    return this.connections.every(({ status }) => status === 'ready');
  }

  carrier(): Carrier {
    const [publisher, subscriber] = [this.connection(), this.connection()];
    for (const connection of [publisher, subscriber]) connection.connect().catch(ignore);
    return new RedisCarrier(publisher, subscriber, `${this.address.prefix}:`);
  }

  server(address: string): CustomTransportStrategy {
    return new AddressedServer(
      () => this.connection(),
      (pattern) => this.route(address, pattern),
    );
  }

  client(): ControlClient {
    return new PatientClient(() => this.connection());
  }

  route(address: string, pattern: string): string {
    return `${this.address.prefix}:${address}:${pattern}`;
  }

  /** Not yet connected. Once it is, it reconnects for ever. */
  connection(): Redis {
    const connection = new Connection(this.address.url);
    this.connections.push(connection);
    connection.on('error', (error) => log.debug(error));
    connection.on('reconnecting', () => this.noteAway(true));
    connection.on('ready', () => this.noteAway(this.isAway && !this.isConnected));
    return connection;
  }

  /** For a process that outlives its service, even one that failed to start. */
  close(): void {
    for (const connection of this.connections) connection.disconnect();
  }

  private noteAway(isAway: boolean): void {
    if (isAway === this.isAway) return;
    this.isAway = isAway;
    log.warn(`${describeRedis(this.address.url)} is ${isAway ? 'away' : 'back'}`);
  }
}

class Connection extends Redis {
  constructor(url: string) {
    super(url, {
      lazyConnect: true,
      retryStrategy: () => RECONNECT_MS,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      keepAlive: KEEP_ALIVE_MS,
      socketTimeout: SILENCE_LIMIT_MS,
      disconnectTimeout: RECONNECT_MS,
    });
  }

  /** Nest leaves some commands' promises unwatched, and a failed one would end the process. */
  override sendCommand(...[command, stream]: Parameters<Redis['sendCommand']>): unknown {
    command.promise.catch(ignore);
    return super.sendCommand(command, stream);
  }

  /** A polite QUIT would wait on a Redis that may be away. */
  override quit(): Promise<'OK'> {
    this.disconnect();
    return Promise.resolve('OK');
  }
}

/** Listens for each of the service's patterns at its own address. */
class AddressedServer extends ServerRedis {
  constructor(
    private readonly connection: () => Redis,
    private readonly routeOf: (pattern: string) => string,
  ) {
    super({});
  }

  override createRedisClient(): Redis {
    return this.connection();
  }

  override addHandler(pattern: string, handler: MessageHandler, isEvent?: boolean): void {
    super.addHandler(this.routeOf(pattern), handler, isEvent);
  }
}

class PatientClient extends ClientRedis {
  constructor(private readonly connection: () => Redis) {
    super({ retryAttempts: Infinity });
  }

  override createClient(): Redis {
    return this.connection();
  }
}
