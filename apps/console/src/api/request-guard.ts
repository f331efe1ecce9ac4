// The console gives a terminal to whoever can reach it, so a web page must not be able to: not by
// its own name bent to 127.0.0.1 (the Host check), nor by calling across sites (the Origin check).
import type { IncomingHttpHeaders } from 'node:http';

const LOOPBACK_HOSTS = ['localhost', '127.0.0.1', '[::1]'];

/** Why the request is refused, or undefined if it may pass. */
export function refusalOf(
  { host = '', origin }: IncomingHttpHeaders,
  allowedHosts: readonly string[] = [],
): string | undefined {
  const hostName = host.toLowerCase().replace(/:\d+$/, '');
  if (![...LOOPBACK_HOSTS, ...allowedHosts].includes(hostName)) {
    return 'the console does not answer to that host name; see VAXCLUSTER_ALLOWED_HOSTS';
  }
  const ownOrigins = [`http://${host}`, `https://${host}`].map((own) => own.toLowerCase());
  if (origin === undefined || ownOrigins.includes(origin.toLowerCase())) return undefined;
  return 'the console does not serve pages from other origins';
}
