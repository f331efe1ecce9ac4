// Starts a service as a hybrid Nest application: control messages, perhaps the CI, perhaps HTTP.
// Its transports listen before its bootstrap hooks run, so whoever hears from it can answer.
import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import type { DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { codeOf, systemErrorText } from '@vaxcluster/sim';
import { CiTransport, type Inbox } from './ci-transport';
import { nestLogger } from './logger';
import type { Network } from './network/network';
import { ServiceModule } from './service.module';

export interface HttpAddress {
  readonly host: string;
  /** With 0 the system picks one. */
  readonly port: number;
}

export interface ServicePlan {
  readonly module: DynamicModule;
  readonly network: Network;
  /** Where its control messages are sent. */
  readonly address: string;
  /** The CI channels that it listens to. Without any it has no CI transport. */
  readonly inboxes?: readonly Inbox[];
  readonly http?: HttpAddress;
  readonly configure?: (app: NestExpressApplication) => void;
}

export interface Service {
  /** The TCP port that it listens on, if any. */
  readonly httpPort?: number;
  /** Settles once it has stopped, for whatever reason. */
  readonly stopped: Promise<void>;
  stop(): Promise<void>;
}

export interface NestService extends Service {
  readonly app: NestExpressApplication;
}

export async function startService(plan: ServicePlan): Promise<NestService> {
  const { module, network, address, inboxes, http } = plan;
  const ci = inboxes && new CiTransport(network.carrier(), inboxes);
  const app = await NestFactory.create<NestExpressApplication>(
    { ...module, imports: [ServiceModule.on(network, ci), ...(module.imports ?? [])] },
    { logger: nestLogger, abortOnError: false, bodyParser: false, forceCloseConnections: true },
  );
  const life = lifeOf(app);
  try {
    for (const strategy of [network.server(address), ...(ci ? [ci] : [])]) {
      app.connectMicroservice({ strategy }, { inheritAppConfig: true });
    }
    plan.configure?.(app);
    await app.startAllMicroservices();
    await app.init();
    return { app, ...life, httpPort: http && (await listen(app, http)) };
  } catch (error) {
    await life.stop();
    throw error;
  }
}

function lifeOf(app: NestExpressApplication): Service {
  let beginStopping = (): void => undefined;
  const stopped = new Promise<void>((resolve) => (beginStopping = resolve)).then(() => app.close());
  const stop = (): Promise<void> => {
    beginStopping();
    return stopped;
  };
  return { stopped, stop };
}

async function listen(app: NestExpressApplication, { host, port }: HttpAddress): Promise<number> {
  try {
    return ((await app.listen(port, host)).address() as AddressInfo).port;
  } catch (cause) {
    const isTaken = codeOf(cause) === 'EADDRINUSE';
    const message = isTaken
      ? `port ${port} is already in use`
      : `cannot listen on port ${port}: ${systemErrorText(cause)}`;
    throw new Error(message, { cause });
  }
}
