// vaxcluster status, exec and fault: one request each to a running cluster's console.
import { parseFault } from '@vaxcluster/sim';
import { ConsoleClient } from '../../../api/src/console-client';
import { EXIT, print, warn } from '../output';
import { formatStatus } from './format-status';

export interface RemoteOptions {
  readonly url: string;
}

export async function status({ url, json }: RemoteOptions & { json?: boolean }): Promise<number> {
  const report = await new ConsoleClient(url).status();
  print(json ? JSON.stringify(report, undefined, 2) : formatStatus(report));
  return EXIT.success;
}

export async function exec(
  node: string,
  words: readonly string[],
  { url, user, timeout }: RemoteOptions & { user?: string; timeout?: number },
): Promise<number> {
  const options = { username: user, timeoutMs: timeout && timeout * 1000 };
  const { output, succeeded, error } = await new ConsoleClient(url).exec(
    node,
    words.join(' '),
    options,
  );
  if (output !== '') print(output.replace(/\n$/, ''));
  if (error !== undefined) warn(error);
  return succeeded ? EXIT.success : EXIT.failure;
}

export async function fault(words: readonly string[], { url }: RemoteOptions): Promise<number> {
  const line = words.join(' ');
  // A mistake in the line is the same mistake whether or not a cluster is up.
  parseFault(line);
  const { warnings } = await new ConsoleClient(url).fault(line);
  warnings.forEach((warning) => warn(warning));
  return EXIT.success;
}
