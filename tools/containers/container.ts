// One running service: its command as process 1 of new PID and mount namespaces, inside the image's
// files, with the user, limits, environment and volumes of its plan. Redis has no image here, so the
// host's redis-server stands in for it.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { isRedis, type ServicePlan } from './compose-file';
import type { Image } from './image';
import { run } from '../support/shell';

export interface Fittings {
  readonly image: Image;
  readonly networkPath: string;
  readonly hostsPath: string;
  /** Host paths by the path that the service sees. */
  readonly mounts: ReadonlyMap<string, string>;
  readonly onLine: (line: string) => void;
}

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;
const line = (...words: readonly string[]): string => words.map(quoted).join(' ');

export class Container {
  /** Its exit status, or the signal that ended it. */
  readonly ended: Promise<number | string>;
  isRunning = true;
  private readonly wrapper: ChildProcess;

  constructor(
    private readonly plan: ServicePlan,
    private readonly fittings: Fittings,
  ) {
    const command = [...(plan.init ? ['/sbin/docker-init', '--'] : []), ...plan.command];
    // As the official image has it, so that the other services may connect.
    if (isRedis(plan)) command.push('--protected-mode', 'no');
    const namespaces = ['unshare', '--mount', '--pid', '--fork', '--kill-child'];
    const script = [...this.mounting(), this.entry(command)].join('\n');
    const words = [`--net=${fittings.networkPath}`, ...namespaces, 'sh', '-ec', script];
    // Ctrl/C does not reach it, but it dies with this process, however that ends.
    const wrapper = spawn('setpriv', ['--pdeathsig', 'KILL', 'nsenter', ...words], {
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    for (const stream of [wrapper.stdout, wrapper.stderr])
      createInterface(stream).on('line', fittings.onLine);
    this.wrapper = wrapper;
    this.ended = once(wrapper, 'close').then(([status, signal]) => {
      this.isRunning = false;
      return (status ?? signal) as number | string;
    });
  }

  /** To its process 1, as an engine does. */
  signal(signal: NodeJS.Signals): void {
    if (!this.isRunning) return;
    const first = this.firstPid();
    if (first > 0) process.kill(first, signal);
    else this.wrapper.kill('SIGKILL');
  }

  async remove(): Promise<void> {
    this.wrapper.kill('SIGKILL');
    await this.ended;
  }

  /** As `docker compose exec`: in its namespaces, and ending when it does. */
  exec(...command: string[]): Promise<string> {
    const target = ['--target', String(this.firstPid()), '--net', '--pid', '--mount'];
    return run('nsenter', ...target, 'sh', '-ec', this.entry(command));
  }

  /** The host's number for its process 1, or 0 before that exists. */
  private firstPid(): number {
    const { pid } = this.wrapper;
    return Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
  }

  private mounting(): string[] {
    const { image, mounts, hostsPath } = this.fittings;
    if (isRedis(this.plan)) return [];
    const binds = new Map([...mounts, ['/etc/hosts', hostsPath], ['/dev', '/dev']]);
    return [
      ...[...binds].map(([inside, host]) => line('mount', '--rbind', host, image.root + inside)),
      line('mount', '-t', 'proc', 'proc', `${image.root}/proc`),
    ];
  }

  private entry(command: readonly string[]): string {
    const { plan } = this;
    const { image, mounts } = this.fittings;
    if (isRedis(plan)) return `${line('cd', mounts.get('/data') ?? '/')}; exec ${line(...command)}`;
    const [user, group = user] = (plan.user ?? image.User).split(':');
    const variables = Object.entries(plan.environment).map(([name, value]) => `${name}=${value}`);
    return `exec ${line(
      ...['chroot', image.root, 'setpriv', '--reuid', user, '--regid', group, '--clear-groups'],
      // A change of user would otherwise undo unshare's --kill-child.
      '--pdeathsig=KILL',
      ...(plan.cap_drop ? ['--bounding-set=-all', '--inh-caps=-all'] : []),
      ...(plan.security_opt ? ['--no-new-privs'] : []),
      ...['env', '-i', `--chdir=${image.WorkingDir}`, ...image.Env, ...variables, ...command],
    )}`;
  }
}
