// The console's side that faces its users.
import type { IncomingMessage } from 'node:http';
import { HttpStatus, Module } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { WsAdapter } from '@nestjs/platform-ws';
import type { NextFunction, Request, Response } from 'express';
import type { VerifyClientCallbackAsync } from 'ws';
import { ClusterModule } from '../cluster/cluster.module';
import { ApiController } from './api.controller';
import { ExecService } from './exec.service';
import { refusalOf } from './request-guard';
import { parseClientMessage } from './terminal-messages';
import { TerminalGateway } from './terminal.gateway';

const MAX_BODY_BYTES = 16_384;
const MAX_CONNECTIONS = 512;

type Guard = (request: IncomingMessage) => string | undefined;

@Module({
  imports: [ClusterModule],
  controllers: [ApiController],
  providers: [ExecService, TerminalGateway],
})
export class ApiModule {}

/** Puts the Host and Origin checks before every route and every WebSocket. */
export function configureApi(app: NestExpressApplication, allowedHosts?: readonly string[]): void {
  const guard: Guard = ({ headers }) => refusalOf(headers, allowedHosts);
  app.disable('x-powered-by');
  app.use((request: Request, response: Response, next: NextFunction) => {
    response.set('X-Content-Type-Options', 'nosniff');
    const error = guard(request);
    if (error === undefined) next();
    else response.status(HttpStatus.FORBIDDEN).json({ error });
  });
  app.useBodyParser('json', { limit: MAX_BODY_BYTES });
  app.useWebSocketAdapter(new GuardedWsAdapter(app, guard));
  app.getHttpServer().maxConnections = MAX_CONNECTIONS;
}

class GuardedWsAdapter extends WsAdapter {
  constructor(
    app: NestExpressApplication,
    private readonly guard: Guard,
  ) {
    super(app.getHttpServer(), {
      messageParser: (data) => parseClientMessage((data as Buffer).toString()),
    });
  }

  override create(port: number, options?: object): unknown {
    const verifyClient: VerifyClientCallbackAsync = ({ req }, decide) => {
      const error = this.guard(req);
      decide(error === undefined, HttpStatus.FORBIDDEN, error);
    };
    return super.create(port, { ...options, verifyClient });
  }
}
