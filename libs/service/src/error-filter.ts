// Every error leaves a service as one line: in a JSON body over HTTP, or as a control reply.
import {
  type ArgumentsHost,
  Catch,
  type ExceptionFilter,
  HttpException,
  HttpStatus,
} from '@nestjs/common';
import { InputError, messageOf } from '@vaxcluster/sim';
import { ParameterError } from '@vaxcluster/vms';
import type { Response } from 'express';
import { type Observable, throwError } from 'rxjs';
import { log } from './logger';
import { NoAnswer } from './messenger';
import type { RemoteError } from './protocol/messages';

@Catch()
export class ErrorFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): Observable<never> | undefined {
    const status = httpStatusOf(error);
    const message = messageOf(error);
    if (status === undefined) log.error(error);
    if (host.getType() !== 'http') {
      return throwError((): RemoteError => ({
        message,
        isInputError: isInputError(error),
      }));
    }
    const response = host.switchToHttp().getResponse<Response>();
    response.status(status ?? HttpStatus.INTERNAL_SERVER_ERROR).json({ error: message });
    return undefined;
  }
}

/** SYSGEN settings that are each in range may still not boot together. */
const isInputError = (error: unknown): boolean =>
  error instanceof InputError || error instanceof ParameterError;

/** Undefined for an error that nobody foresaw. */
function httpStatusOf(error: unknown): number | undefined {
  if (error instanceof HttpException) return error.getStatus();
  if (isInputError(error)) return HttpStatus.BAD_REQUEST;
  if (error instanceof NoAnswer) return HttpStatus.GATEWAY_TIMEOUT;
  // The body parser's errors carry their own.
  return (error as { statusCode?: number } | undefined)?.statusCode;
}
