// A private network: a bridge in a namespace of its own, and a namespace for each service, plugged
// into it. Nothing joins it to the host's network.
import { existsSync } from 'node:fs';
import { run, runRegardless } from '../support/shell';

const SUBNET = '10.87.80';

export class Network {
  private readonly prefix = `vaxcluster-${process.pid}`;
  private readonly made: string[] = [];

  constructor(private readonly services: readonly string[]) {}

  /** For /etc/hosts, in place of the engine's name server. */
  get hosts(): string {
    const lines = this.services.map((name) => `${this.addressOf(name)} ${name}\n`);
    return `127.0.0.1 localhost\n${lines.join('')}`;
  }

  pathOf(service: string): string {
    return `/run/netns/${this.prefix}-${service}`;
  }

  async create(): Promise<void> {
    await this.addNamespace('bridge');
    await this.ip('bridge', 'link add bridge0 up type bridge');
    for (const name of this.services) {
      await this.addNamespace(name);
      await this.ip('bridge', `link add ${name} type veth peer eth0 netns ${this.prefix}-${name}`);
      await this.ip('bridge', `link set ${name} master bridge0 up`);
      await this.ip(name, `address add ${this.addressOf(name)}/24 dev eth0`);
      for (const link of ['lo', 'eth0']) await this.ip(name, `link set ${link} up`);
    }
  }

  /** Pulls a service's cable out of the bridge, or puts it back. */
  async setPlugged(service: string, isPlugged: boolean): Promise<void> {
    await this.ip('bridge', `link set ${service} ${isPlugged ? 'master bridge0' : 'nomaster'}`);
  }

  async remove(): Promise<void> {
    for (const name of this.made.splice(0))
      if (existsSync(`/run/netns/${name}`)) await runRegardless('ip', 'netns', 'delete', name);
  }

  private addressOf(service: string): string {
    return `${SUBNET}.${this.services.indexOf(service) + 2}`;
  }

  private async addNamespace(name: string): Promise<void> {
    this.made.push(`${this.prefix}-${name}`);
    await runRegardless('ip', 'netns', 'add', `${this.prefix}-${name}`);
  }

  private ip(namespace: string, command: string): Promise<string> {
    return run('ip', '-netns', `${this.prefix}-${namespace}`, ...command.split(' '));
  }
}
