// The console gives a terminal to whoever can use it, so a web page must not be able to: not by its
// own name bent to 127.0.0.1 (the Host check), nor by calling across sites (the Origin check). A
// console that other hosts can reach also wants its token.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { HttpStatus } from '@nestjs/common';
import { type Access, isLoopback } from '../access';

export const TOKEN_COOKIE = 'vaxcluster-token';

export interface Refusal {
  readonly status: HttpStatus;
  readonly error: string;
}

export function wrongSite(
  { host = '', origin }: IncomingHttpHeaders,
  { allowedHosts = [], token }: Access,
): Refusal | undefined {
  const name = host.toLowerCase().replace(/:\d+$/, '');
  // Only a name can be bent, so where other hosts are expected any address will do.
  const isAddress = token !== undefined && isIP(name.replace(/^\[|\]$/g, '')) !== 0;
  if (!isLoopback(name) && !isAddress && !allowedHosts.includes(name)) {
    return forbidden('the console does not answer to that host name; see VAXCLUSTER_ALLOWED_HOSTS');
  }
  const ownOrigins = [`http://${host}`, `https://${host}`].map((own) => own.toLowerCase());
  if (origin === undefined || ownOrigins.includes(origin.toLowerCase())) return undefined;
  return forbidden('the console does not serve pages from other origins');
}

export function wrongToken(offered: readonly string[], { token }: Access): Refusal | undefined {
  if (token === undefined) return undefined;
  if (offered.some((each) => timingSafeEqual(digestOf(each), digestOf(token)))) return undefined;
  const error =
    offered.length > 0
      ? "that is not this console's token"
      : 'this console needs its token: open /?token=TOKEN, or set VAXCLUSTER_TOKEN';
  return { status: HttpStatus.UNAUTHORIZED, error };
}

/** A script sends the token as a bearer, and a browser as a cookie. */
export function tokensIn({ authorization = '', cookie = '' }: IncomingHttpHeaders): string[] {
  const bearer = /^Bearer +(\S+)$/i.exec(authorization);
  const stored = new RegExp(`(?:^|; *)${TOKEN_COOKIE}=([^;]*)`).exec(cookie);
  return [bearer, stored].flatMap((match) => match?.[1] ?? []);
}

const forbidden = (error: string): Refusal => ({ status: HttpStatus.FORBIDDEN, error });
const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();
