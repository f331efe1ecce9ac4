// Sends control messages, with their types checked and a limit on every wait; and marks the
// controller methods that receive them.
import { Inject, Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { EventPattern, MessagePattern, Payload } from '@nestjs/microservices';
import { InputError } from '@vaxcluster/sim';
import { lastValueFrom, Subject, takeUntil, timeout } from 'rxjs';
import type { z } from 'zod';
import { type ControlClient, Network } from './network/network';
import {
  type Pattern,
  type PayloadOf,
  PAYLOADS,
  type RemoteError,
  type Replies,
} from './protocol/messages';
import { ZodPipe } from './zod-pipe';

const DEFAULT_TIMEOUT_MS = 4000;

type EventName = Exclude<Pattern, keyof Replies>;

/** The request or its reply was lost, or the other service is not running. */
export class NoAnswer extends Error {}

/** The method answers this request, and its one parameter is the validated payload. */
export const OnRequest = (name: keyof Replies): MethodDecorator =>
  handles(name, MessagePattern(name));
export const OnEvent = (name: EventName): MethodDecorator => handles(name, EventPattern(name));

function handles(name: Pattern, markPattern: MethodDecorator): MethodDecorator {
  return (target, method, descriptor) => {
    Payload(new ZodPipe(PAYLOADS[name] as z.ZodType))(target, method, 0);
    markPattern(target, method, descriptor);
  };
}

@Injectable()
export class Messenger implements OnModuleInit, OnApplicationShutdown {
  private readonly client: ControlClient;
  private readonly closing = new Subject<void>();

  constructor(@Inject(Network) private readonly network: Network) {
    this.client = network.client();
  }

  async onModuleInit(): Promise<void> {
    await this.client.connect();
  }

  async onApplicationShutdown(): Promise<void> {
    this.closing.error(new Error('the service is closing'));
    await this.client.close();
  }

  /** Rejects with the other service's error, or with {@link NoAnswer}. */
  async request<Name extends keyof Replies>(
    address: string,
    name: Name,
    payload: PayloadOf<Name>,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ): Promise<Replies[Name]> {
    if (this.closing.hasError) throw new NoAnswer('the service is closing');
    const reply = this.client
      .send<Replies[Name]>(this.network.route(address, name), payload)
      .pipe(timeout(timeoutMs), takeUntil(this.closing));
    try {
      return (await lastValueFrom(reply, { defaultValue: undefined })) as Replies[Name];
    } catch (error) {
      if (!isRemoteError(error)) throw new NoAnswer(`${address} does not answer`, { cause: error });
      throw error.isInputError ? new InputError(error.message) : new Error(error.message);
    }
  }

  /** Settles when the event has been sent or found unsendable. Never rejects. */
  async announce<Name extends EventName>(
    address: string,
    name: Name,
    payload: PayloadOf<Name>,
  ): Promise<void> {
    if (this.closing.hasError) return;
    const sent = this.client.emit(this.network.route(address, name), payload);
    await lastValueFrom(sent.pipe(timeout(DEFAULT_TIMEOUT_MS), takeUntil(this.closing))).catch(
      () => undefined,
    );
  }
}

function isRemoteError(error: unknown): error is RemoteError {
  return typeof error === 'object' && error !== null && 'isInputError' in error;
}
