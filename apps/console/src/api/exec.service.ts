// Runs one DCL command in a process of its own, which is deleted if the caller goes away.
import { ConflictException, GatewayTimeoutException, Inject, Injectable } from '@nestjs/common';
import { until } from '@vaxcluster/service';
import { succeeded, textOf } from '@vaxcluster/vms';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import type { NodeLink } from '../cluster/node-link';
import type { Ending } from '../cluster/remote-terminal';

export const MAX_OUTPUT_BYTES = 4 * 1024 * 1024;

export interface ExecRequest {
  readonly command: string;
  readonly username: string;
  readonly timeoutMs: number;
}

export interface ExecResult {
  /** With lines ending in LF. */
  readonly output: string;
  /** The final VMS status. Absent if the command did not end by itself. */
  readonly status?: number;
  readonly succeeded: boolean;
  /** Why it did not. */
  readonly error?: string;
}

@Injectable()
export class ExecService {
  constructor(@Inject(ClusterMonitor) private readonly monitor: ClusterMonitor) {}

  async run(node: string, request: ExecRequest, cancelled: AbortSignal): Promise<ExecResult> {
    const { command, username, timeoutMs } = request;
    const endMs = performance.now() + timeoutMs;
    const link = await this.readyLink(node, timeoutMs, cancelled);

    const pieces: Uint8Array[] = [];
    let sizeBytes = 0;
    const commands = [textOf(new TextEncoder().encode(command))];
    const terminal = link.logIn(
      { username, commands },
      {
        onOutput: (bytes) => {
          pieces.push(bytes);
          sizeBytes += bytes.length;
          if (sizeBytes > MAX_OUTPUT_BYTES) terminal.close();
        },
        onEnd: () => undefined,
      },
    );
    terminal.endInput();
    await until(
      () => terminal.ending !== undefined || cancelled.aborted,
      endMs - performance.now(),
    );
    const { ending } = terminal;
    terminal.close();

    const output = Buffer.concat(pieces).toString().replaceAll('\r', '');
    if (ending?.reason !== 'logout')
      return { output, succeeded: false, error: explain(node, ending, timeoutMs) };
    return { output, status: ending.status, succeeded: succeeded(ending.status) };
  }

  /** Waits for a node that is on its way up, but not for one that is down. */
  private async readyLink(
    node: string,
    limitMs: number,
    cancelled: AbortSignal,
  ): Promise<NodeLink> {
    const link = (): NodeLink => this.monitor.link(node);
    const isBooting = (): boolean =>
      !link().acceptsLogins && ['starting', 'running', 'rebooting'].includes(link().state);
    await until(() => !isBooting() || cancelled.aborted, limitMs);
    if (isBooting()) throw new GatewayTimeoutException(`${node} does not accept logins yet`);
    if (link().state !== 'running') throw new ConflictException(`${node} is ${link().state}`);
    return link();
  }
}

function explain(node: string, ending: Ending | undefined, timeoutMs: number): string {
  if (!ending) return `the command did not end within ${timeoutMs / 1000} s, and was stopped`;
  if (ending.reason === 'refused') return `${node} has no free terminal line`;
  if (ending.reason === 'hangup') return `${node} went down before the command ended`;
  return `the command printed more than ${MAX_OUTPUT_BYTES / 2 ** 20} MiB, and was stopped`;
}
