// As much of `docker compose` as the stories need: up, start, kill, stop, exec and health checks.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ComposeFile } from './compose-file';
import { Container } from './container';
import type { Image } from './image';
import { Network } from './network';
import { run } from '../support/shell';

export class Engine {
  /** Every service's output, each line after the service's name. */
  readonly log: string[] = [];
  readonly network: Network;
  private readonly containers = new Map<string, Container>();
  private readonly hostsPath: string;

  constructor(
    /** A story may replace them while all are stopped. */
    public services: ComposeFile,
    private readonly image: Image,
    private readonly scratch: string,
  ) {
    this.network = new Network(Object.keys(services));
    this.hostsPath = resolve(scratch, 'hosts');
  }

  /** A host folder's name is its path. */
  volumePath(name: string): string {
    return resolve(this.scratch, 'volumes', name);
  }

  up(): void {
    for (const name of this.inOrder())
      if (this.services[name].profiles.length === 0) this.start(name);
  }

  start(name: string): void {
    const plan = this.services[name];
    const mounts = plan.volumes.map((each) => each.split(':'));
    const container = new Container(plan, {
      image: this.image,
      networkPath: this.network.pathOf(name),
      hostsPath: this.hostsPath,
      mounts: new Map(mounts.map(([volume, inside]) => [inside, this.volumePath(volume)])),
      onLine: (line) => this.log.push(`${name} | ${line}`),
    });
    this.containers.set(name, container);
  }

  container(name: string): Container {
    const container = this.containers.get(name);
    if (!container) throw new Error(`${name} has not been started`);
    return container;
  }

  /** Sends SIGKILL, and starts it again if its restart policy would after a crash. */
  async crash(name: string): Promise<void> {
    this.container(name).signal('SIGKILL');
    await this.container(name).ended;
    if (this.services[name].restart !== 'no') this.start(name);
  }

  /** Stops every service, those that depend on another first. Gives how each ended. */
  async down(): Promise<Record<string, number | string>> {
    const endings: Record<string, number | string> = {};
    for (const name of this.inOrder().reverse()) {
      const container = this.containers.get(name);
      if (!container?.isRunning) continue;
      const graceMs = parseInt(this.services[name].stop_grace_period) * 1000;
      const timer = setTimeout(() => container.signal('SIGKILL'), graceMs);
      container.signal('SIGTERM');
      endings[name] = await container.ended.finally(() => clearTimeout(timer));
    }
    return endings;
  }

  /** Rejects unless every running service passes its health check. */
  async checkHealth(): Promise<void> {
    for (const [name, container] of this.containers)
      if (container.isRunning)
        await container.exec(...this.services[name].healthcheck.test.slice(1));
  }

  async remove(): Promise<void> {
    await Promise.all([...this.containers.values()].map((container) => container.remove()));
    await this.network.remove();
  }

  private inOrder(): string[] {
    const withNeeds = (name: string): string[] => [
      ...Object.keys(this.services[name].depends_on).flatMap(withNeeds),
      name,
    ];
    return [...new Set(Object.keys(this.services).flatMap(withNeeds))];
  }

  /** Makes the network and the volumes. */
  async create(): Promise<void> {
    const { root } = this.image;
    await this.network.create();
    for (const path of [this.hostsPath, `${root}/etc/hosts`])
      writeFileSync(path, this.network.hosts);
    await run(
      'sh',
      '-c',
      'cp "$(command -v tini-static || command -v tini)" "$0"',
      `${root}/sbin/docker-init`,
    );
    mkdirSync(this.volumePath(''));
    for (const mount of Object.values(this.services).flatMap(({ volumes }) => volumes)) {
      const [volume, inside] = mount.split(':');
      if (existsSync(this.volumePath(volume))) continue;
      // A new volume takes the contents and owner of the image's directory, if there is one.
      if (existsSync(root + inside)) await run('cp', '-a', root + inside, this.volumePath(volume));
      else mkdirSync(this.volumePath(volume));
    }
  }
}
