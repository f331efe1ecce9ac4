import { type HttpAddress, readEnvironment, requiredText, tcpPort } from '@vaxcluster/service';
import { z } from 'zod';
import { type Access, checkedAccess } from './access';

export const CONSOLE_SETTINGS = Symbol('ConsoleSettings');
const DEFAULT_PORT = 8780;

export interface ConsoleSettings extends Access {
  /** Without it the console serves only the program that started it. */
  readonly http?: HttpAddress;
  /** The cluster disk, where it keeps the labs' files. */
  readonly diskDirectory?: string;
  /** Whether one supervisor kills, pauses and boots all the nodes. If not, each has its own. */
  readonly isSupervised: boolean;
  /** Whether the OPA0 lines go to stdout. */
  readonly printsLog: boolean;
}

export function readConsoleSettings(): ConsoleSettings {
  const environment = readEnvironment({
    VAXCLUSTER_HOST: requiredText.default('127.0.0.1'),
    VAXCLUSTER_PORT: tcpPort.default(DEFAULT_PORT),
    VAXCLUSTER_ALLOWED_HOSTS: requiredText.optional(),
    VAXCLUSTER_TOKEN: requiredText.optional(),
    // In a container it listens everywhere, and the engine decides who can reach it.
    VAXCLUSTER_PUBLISHED_ON: requiredText.optional(),
    VAXCLUSTER_DISK: requiredText.optional(),
    VAXCLUSTER_SUPERVISED: z.stringbool().default(false),
  });
  return {
    http: { host: environment.VAXCLUSTER_HOST, port: environment.VAXCLUSTER_PORT },
    ...checkedAccess(environment.VAXCLUSTER_PUBLISHED_ON ?? environment.VAXCLUSTER_HOST, {
      allowedHosts: environment.VAXCLUSTER_ALLOWED_HOSTS?.match(/[^\s,]+/g) ?? [],
      token: environment.VAXCLUSTER_TOKEN,
    }),
    diskDirectory: environment.VAXCLUSTER_DISK,
    isSupervised: environment.VAXCLUSTER_SUPERVISED,
    printsLog: true,
  };
}

export function consoleEnvironment({
  http,
  allowedHosts,
  token,
  diskDirectory,
  isSupervised,
}: ConsoleSettings): NodeJS.ProcessEnv {
  return {
    VAXCLUSTER_HOST: http?.host,
    VAXCLUSTER_PORT: http?.port.toString(),
    VAXCLUSTER_ALLOWED_HOSTS: allowedHosts?.join(','),
    VAXCLUSTER_TOKEN: token,
    VAXCLUSTER_PUBLISHED_ON: undefined,
    VAXCLUSTER_DISK: diskDirectory,
    VAXCLUSTER_SUPERVISED: String(isSupervised),
  };
}
