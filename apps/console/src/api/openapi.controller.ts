// The OpenAPI document, gathered from the routes that the application really has.
import { Controller, Get, Inject, RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants';
import { DiscoveryService, MetadataScanner, Reflector } from '@nestjs/core';
import { z } from 'zod';
import { version } from '../../../../package.json';
import { Described, type RouteDescription } from './described';
import { TOKEN_COOKIE } from './request-guard';

const JSON_TYPE = 'application/json';
const ERROR = z.object({ error: z.string().describe('One line that names the cause.') });

/** Every service has this route, and only the console has a document. */
const HEALTH: RouteDescription = {
  summary: 'Whether the console runs and can reach Redis. It needs no token.',
  reply: z.object({ status: z.literal('ok') }),
};

type Paths = Record<string, Record<string, object>>;

@Controller()
export class OpenApiController {
  constructor(
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(MetadataScanner) private readonly scanner: MetadataScanner,
    @Inject(Reflector) private readonly reflector: Reflector,
  ) {}

  @Get('api/openapi.json')
  @Described({ summary: 'This document.' })
  document(): object {
    const paths: Paths = { '/health': { get: operation('/health', HEALTH) } };
    for (const { instance } of this.discovery.getControllers())
      this.addRoutes(instance as Record<string, () => unknown>, paths);
    return {
      openapi: '3.1.0',
      info: { title: 'vaxcluster console', version },
      paths,
      components: {
        securitySchemes: {
          bearer: { type: 'http', scheme: 'bearer' },
          cookie: { type: 'apiKey', in: 'cookie', name: TOKEN_COOKIE },
        },
      },
      // The empty one: a console on loopback may have no token.
      security: [{}, { bearer: [] }, { cookie: [] }],
    };
  }

  private addRoutes(controller: Record<string, () => unknown>, paths: Paths): void {
    const { reflector } = this;
    for (const name of this.scanner.getAllMethodNames(controller)) {
      const handler = controller[name];
      const description = reflector.get<RouteDescription | undefined>(Described, handler);
      if (!description) continue;
      const path = [controller.constructor, handler]
        .map((target) => `/${reflector.get<string>(PATH_METADATA, target)}`)
        .join('')
        .replace(/\/+/g, '/')
        .replace(/(.)\/$/, '$1')
        .replace(/:(\w+)/g, '{$1}');
      const method = RequestMethod[reflector.get<RequestMethod>(METHOD_METADATA, handler)];
      (paths[path] ??= {})[method.toLowerCase()] = operation(path, description);
    }
  }
}

function operation(path: string, route: RouteDescription): object {
  const { summary, query, body, reply, produces = JSON_TYPE } = route;
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    required: !schema.safeParse(undefined).success,
    schema: jsonSchemaOf(schema),
  }));
  return {
    summary,
    parameters: [...inPath, ...inQuery],
    requestBody: body && { required: true, content: content(JSON_TYPE, body) },
    responses: {
      200: { description: 'Done.', content: content(produces, reply) },
      default: { description: 'Refused, or failed.', content: content(JSON_TYPE, ERROR) },
    },
  };
}

const content = (type: string, schema?: z.ZodType): object => ({
  [type]: { schema: schema && jsonSchemaOf(schema) },
});

const jsonSchemaOf = (schema: z.ZodType): object => ({
  ...z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }),
  $schema: undefined,
});
