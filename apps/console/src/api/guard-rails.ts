// What every request passes before it reaches a route or opens a WebSocket.
import type { IncomingMessage } from 'node:http';
import { HttpStatus } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { WsAdapter } from '@nestjs/platform-ws';
import type { NextFunction, Request, Response } from 'express';
import type { VerifyClientCallbackAsync } from 'ws';
import type { Access } from '../access';
import { type Refusal, TOKEN_COOKIE, tokensIn, wrongSite, wrongToken } from './request-guard';
import { parseClientMessage } from './terminal-messages';

const MAX_BODY_BYTES = 131_072;
const MAX_CONNECTIONS = 512;

export function configureApi(app: NestExpressApplication, access: Access): void {
  app.disable('x-powered-by');
  app.use((request: Request, response: Response, next: NextFunction) => {
    response.set('X-Content-Type-Options', 'nosniff');
    const { token } = request.query;
    const visitor = request.path === '/' && typeof token === 'string' ? token : undefined;
    const refusal = refusalOf(request, access, visitor);
    if (refusal) refuse(response, refusal);
    else if (visitor !== undefined) remember(response, access);
    else next();
  });
  app.useBodyParser('json', { limit: MAX_BODY_BYTES });
  app.useWebSocketAdapter(new GuardedWsAdapter(app, access));
  app.getHttpServer().maxConnections = MAX_CONNECTIONS;
}

function refusalOf(
  { headers, url }: IncomingMessage,
  access: Access,
  visitorsToken?: string,
): Refusal | undefined {
  const offered = visitorsToken === undefined ? tokensIn(headers) : [visitorsToken];
  // A container's health check has no token.
  const isOpenToAll = url === '/health';
  return wrongSite(headers, access) ?? (isOpenToAll ? undefined : wrongToken(offered, access));
}

function refuse(response: Response, { status, error }: Refusal): void {
  if (status === HttpStatus.UNAUTHORIZED) response.set('WWW-Authenticate', 'Bearer');
  response.status(status).json({ error });
}

/** Moves the token from the address bar to a cookie that no script can read. */
function remember(response: Response, { token }: Access): void {
  // Strict would withhold it on this very redirect when the link was followed from another site.
  if (token) response.cookie(TOKEN_COOKIE, token, { httpOnly: true, sameSite: 'lax' });
  response.redirect(HttpStatus.SEE_OTHER, '/');
}

class GuardedWsAdapter extends WsAdapter {
  constructor(
    app: NestExpressApplication,
    private readonly access: Access,
  ) {
    super(app.getHttpServer(), {
      messageParser: (data) => parseClientMessage((data as Buffer).toString()),
    });
  }

  override create(port: number, options?: object): unknown {
    const verifyClient: VerifyClientCallbackAsync = ({ req }, decide) => {
      const refusal = refusalOf(req, this.access);
      decide(refusal === undefined, refusal?.status, refusal?.error);
    };
    return super.create(port, { ...options, verifyClient });
  }
}
