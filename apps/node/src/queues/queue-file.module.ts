// Gives the node its queue file: BullMQ's if it is on Redis, and otherwise the one that it was handed.
import { BullModule } from '@nestjs/bullmq';
import { type DynamicModule, Module } from '@nestjs/common';
import type { RedisNetwork } from '@vaxcluster/service';
import type { QueueFile } from '@vaxcluster/vms';
import { BullQueueFile, QUEUE_LINES, type QueueLines } from './bull-queue-file';

export const QUEUE_FILE = Symbol('QueueFile');

@Module({ exports: [QUEUE_FILE] })
export class QueueFileModule {
  static inProcess(queueFile: QueueFile | undefined): DynamicModule {
    return { module: QueueFileModule, providers: [{ provide: QUEUE_FILE, useValue: queueFile }] };
  }

  static onRedis(network: RedisNetwork): DynamicModule {
    const { prefix } = network.address;
    const [commands, announcements] = [network.connection(), network.connection()];
    const lines: QueueLines = { prefix, commands, announcements };
    // A Queue that asks Redis anything as it starts is broken for good if Redis is away just then.
    const patience = { skipWaitingForReady: true, skipVersionCheck: true, skipMetasUpdate: true };
    return {
      module: QueueFileModule,
      imports: [
        BullModule.forRoot({ connection: commands, prefix: `${prefix}:bull`, ...patience }),
        BullModule.registerQueue({ name: 'SYS$BATCH' }),
      ],
      providers: [
        { provide: QUEUE_LINES, useValue: lines },
        { provide: QUEUE_FILE, useClass: BullQueueFile },
      ],
    };
  }
}
