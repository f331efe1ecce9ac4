// The console's HTTP API, as the command line uses it.
import { InputError, messageOf } from '@vaxcluster/sim';
import type { ExecResult, StatusReport } from '../../console/src';

const BAD_REQUEST = 400;
const STATUS_TIMEOUT_MS = 10_000;

export interface ExecOptions {
  readonly username?: string;
  readonly timeoutMs?: number;
}

export class ConsoleClient {
  private readonly base: URL;

  constructor(url: string) {
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw new InputError('the console URL must look like http://HOST:PORT');
    }
    this.base = new URL(url);
  }

  status(): Promise<StatusReport> {
    return this.call('/api/status', { signal: AbortSignal.timeout(STATUS_TIMEOUT_MS) });
  }

  exec(node: string, command: string, options: ExecOptions = {}): Promise<ExecResult> {
    return this.post(`/api/nodes/${encodeURIComponent(node)}/exec`, { command, ...options });
  }

  fault(line: string): Promise<{ warnings: string[] }> {
    return this.post('/api/faults', { line });
  }

  terminalUrl(query: Record<string, string>): string {
    const url = new URL(`/api/terminal?${new URLSearchParams(query).toString()}`, this.base);
    return url.href.replace(/^http/, 'ws');
  }

  unreachable(error: unknown): Error {
    const cause = (error as Error).cause ?? error;
    const { code } = cause as NodeJS.ErrnoException;
    const reason = typeof code === 'string' ? code : messageOf(cause);
    return new Error(`no console answers at ${this.base.origin} (${reason}); is the cluster up?`);
  }

  private post<Reply>(path: string, body: object): Promise<Reply> {
    const headers = { 'Content-Type': 'application/json' };
    return this.call(path, { method: 'POST', headers, body: JSON.stringify(body) });
  }

  private async call<Reply>(path: string, request: RequestInit): Promise<Reply> {
    const response = await fetch(new URL(path, this.base), request).catch((error: unknown) => {
      throw this.unreachable(error);
    });
    const body = (await response.json().catch(() => undefined)) as { error?: unknown } | undefined;
    if (response.ok && body) return body as Reply;
    if (typeof body?.error !== 'string')
      throw new Error(`${this.base.origin} is not a vaxcluster console`);
    throw response.status === BAD_REQUEST ? new InputError(body.error) : new Error(body.error);
  }
}
