// The computer itself: one VmsNode, wired to the wall clock, the disk directory and the CI.
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { couplerChannel, isWellFormed } from '@vaxcluster/ci';
import { DirectoryDisk } from '@vaxcluster/host';
import { type Arrival, CiTransport, log, recordTimeMs } from '@vaxcluster/service';
import { distinctReadings, HeldPackets } from '@vaxcluster/sim';
import { History } from '@vaxcluster/views';
import { type CiCable, type Clock, type LockEvent, type QueueFile, VmsNode } from '@vaxcluster/vms';
import { Subject } from 'rxjs';
import { NODE_SETTINGS, type NodeSettings } from './node-settings';
import { QUEUE_FILE } from './queues/queue-file.module';
import { SliceScheduler } from './slice-scheduler';
import { TerminalLog } from './terminal-log';

/** A held node starts by itself after this long, in case the word to start was lost. */
const HOLD_LIMIT_MS = 10_000;
const MAX_LOCK_EVENTS = 64;

const WALL_CLOCK: Clock = {
  nowUs: () => Math.floor(performance.now() * 1000),
  wallTimeMs: distinctReadings(Date.now),
};

@Injectable()
export class Machine implements OnApplicationBootstrap {
  readonly node: VmsNode;
  readonly consoleLog = new TerminalLog(true);
  readonly lockEvents = new History<LockEvent & { timeMs: number }>(MAX_LOCK_EVENTS);
  /** Fires after each slice. */
  readonly slices = new Subject<void>();
  power: 'on' | 'paused' | 'off' = 'on';
  private readonly held = new HeldPackets();
  private readonly scheduler = new SliceScheduler((cycleBudget) => {
    const result = this.node.run(cycleBudget);
    this.ci.writer.flush();
    this.slices.next();
    return result;
  });

  constructor(
    @Inject(NODE_SETTINGS) private readonly settings: NodeSettings,
    @Inject(CiTransport) private readonly ci: CiTransport,
    @Inject(QUEUE_FILE) queueFile: QueueFile | undefined,
  ) {
    const { identity, parameters, diskDirectory } = settings;
    this.node = new VmsNode(parameters, {
      clock: WALL_CLOCK,
      disk: new DirectoryDisk(diskDirectory),
      ci: this.cable(identity.port),
      queueFile,
      random: Math.random,
      wake: () => this.scheduler.wake(),
      onConsoleOutput: (bytes, kind) => this.consoleLog.appendOutput(bytes, kind),
      onLockEvent: (event) => this.lockEvents.add({ ...event, timeMs: recordTimeMs() }),
      onDefect: (error) => log.error(error, `a defect in ${identity.name}`),
    });
    ci.onArrival((arrival) => this.receive(arrival));
  }

  onApplicationBootstrap(): void {
    if (this.settings.isHeld) setTimeout(() => this.start(), HOLD_LIMIT_MS).unref();
    else this.start();
  }

  start(): void {
    if (this.power === 'on') this.scheduler.start();
  }

  pause(): void {
    if (this.power === 'on') this.power = 'paused';
    this.scheduler.stop();
  }

  resume(): void {
    if (this.power === 'off') return;
    this.power = 'on';
    this.held.release(this.node);
    this.scheduler.start();
  }

  shutDown(removeNode: boolean): void {
    if (this.power === 'off' || this.node.isSwitchedOff) return;
    this.resume();
    this.node.shutdown({ removeNode });
  }

  powerOff(): void {
    this.power = 'off';
    this.scheduler.stop();
  }

  private receive({ path, packets }: Arrival): void {
    for (const { source, bytes } of packets) {
      if (this.power === 'on') this.node.receivePacket(path, source, bytes);
      else this.held.hold(path, source, bytes);
    }
  }

  private cable(port: number): CiCable {
    return {
      port,
      send: (path, destination, bytes) => {
        const packet = { source: port, destination, bytes };
        if (isWellFormed(packet)) this.ci.writer.write(couplerChannel(path), packet);
        else log.error(`a packet of ${bytes.length} bytes for port ${destination} cannot be sent`);
      },
    };
  }
}
