// The console's HTTP API, as the command line and the package's API use it.
import { codeOf, InputError, messageOf } from '@vaxcluster/sim';
import { WebSocket } from 'ws';
import type { ExecResult, LogLine, StatusReport } from '../../console/src';

const BAD_REQUEST = 400;
const ANSWER_TIMEOUT_MS = 10_000;

export const tokenFromEnvironment = (): string | undefined =>
  process.env.VAXCLUSTER_TOKEN === '' ? undefined : process.env.VAXCLUSTER_TOKEN;

export interface ExecOptions {
  readonly username?: string;
  readonly timeoutMs?: number;
}

export class ConsoleClient {
  private readonly base: URL;
  private readonly headers: Record<string, string>;

  /** The token may also be in the URL, as `up` prints it. */
  constructor(url: string, token?: string) {
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw new InputError('the console URL must look like http://HOST:PORT');
    }
    this.base = new URL(url);
    const bearer = token ?? this.base.searchParams.get('token') ?? tokenFromEnvironment();
    this.headers =
      bearer === undefined ? {} : { Authorization: `Bearer ${encodeURIComponent(bearer)}` };
  }

  status(): Promise<StatusReport> {
    return this.call('/api/status', { signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) });
  }

  log(node?: string): Promise<{ lines: LogLine[] }> {
    return this.call(node === undefined ? '/api/log' : `/api/log?node=${encodeURIComponent(node)}`);
  }

  exec(node: string, command: string, options: ExecOptions = {}): Promise<ExecResult> {
    return this.post(`/api/nodes/${encodeURIComponent(node)}/exec`, { command, ...options });
  }

  fault(line: string): Promise<{ warnings: string[] }> {
    return this.post('/api/faults', { line });
  }

  openSocket(path: string, query: Record<string, string>): WebSocket {
    const url = new URL(`${path}?${new URLSearchParams(query).toString()}`, this.base);
    const options = { headers: this.headers, handshakeTimeout: ANSWER_TIMEOUT_MS };
    return new WebSocket(url.href.replace(/^http/, 'ws'), options);
  }

  unreachable(error: unknown): Error {
    const cause = (error as Error).cause ?? error;
    const code = codeOf(cause);
    const reason = typeof code === 'string' ? code : messageOf(cause);
    return new Error(`no console answers at ${this.base.origin} (${reason}); is the cluster up?`);
  }

  private post<Reply>(path: string, body: object): Promise<Reply> {
    return this.call(path, { method: 'POST', body: JSON.stringify(body) });
  }

  private async call<Reply>(path: string, request?: RequestInit): Promise<Reply> {
    const headers = { ...this.headers, 'Content-Type': 'application/json' };
    const response = await fetch(new URL(path, this.base), { ...request, headers }).catch(
      (error: unknown) => {
        throw this.unreachable(error);
      },
    );
    const body = (await response.json().catch(() => undefined)) as { error?: unknown } | undefined;
    if (response.ok && body) return body as Reply;
    if (typeof body?.error !== 'string')
      throw new Error(`${this.base.origin} is not a vaxcluster console`);
    throw response.status === BAD_REQUEST ? new InputError(body.error) : new Error(body.error);
  }
}
