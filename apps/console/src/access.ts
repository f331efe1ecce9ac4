// Who may use the console. It is for this host alone unless it is given a token.
import { InputError } from '@vaxcluster/sim';

/** The characters that need no escape in a URL, a header or a cookie. */
const TOKEN_PATTERN = /^[\w.~-]{16,256}$/;

export interface Access {
  /** Names, besides the loopback ones, by which a client may call the console. */
  readonly allowedHosts?: readonly string[];
  /** With one, every route but /health needs it. */
  readonly token?: string;
}

export const isLoopback = (host: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

/** Throws unless it is safe for clients to reach the console at that address. */
export function checkedAccess(address: string, { allowedHosts = [], token }: Access): Access {
  if (token !== undefined && !TOKEN_PATTERN.test(token)) {
    throw new InputError('VAXCLUSTER_TOKEN must be 16 to 256 letters, digits and any of . _ ~ -');
  }
  const outsider = [address, ...allowedHosts].find((host) => !isLoopback(host));
  if (outsider !== undefined && token === undefined) {
    throw new InputError(
      `${outsider} opens the console to other hosts, so VAXCLUSTER_TOKEN must be set`,
    );
  }
  return { allowedHosts: allowedHosts.map((host) => host.toLowerCase()), token };
}
