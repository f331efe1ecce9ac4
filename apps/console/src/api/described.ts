// A route's entry in the OpenAPI document, written beside the route from the schemas that it checks
// its input with.
import { Reflector } from '@nestjs/core';
import type { z } from 'zod';

export interface RouteDescription {
  readonly summary: string;
  readonly query?: z.ZodObject;
  readonly body?: z.ZodType;
  /** Of a JSON reply. */
  readonly reply?: z.ZodType;
  /** The reply's media type. Default: application/json. */
  readonly produces?: string;
}

export const Described = Reflector.createDecorator<RouteDescription>();
