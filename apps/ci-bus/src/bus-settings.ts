import { type Path, PATH_NAMES, PATHS } from '@vaxcluster/ci';
import { readEnvironment, seed } from '@vaxcluster/service';
import { z } from 'zod';

export const BUS_SETTINGS = Symbol('BusSettings');

export interface BusSettings {
  readonly path: Path;
  /** Decides which packets `drop` and `jitter` fall on. Default: a different one each time. */
  readonly seed?: number;
}

export function readBusSettings(): BusSettings {
  const environment = readEnvironment({
    VAXCLUSTER_CI_PATH: z.enum(PATH_NAMES, { error: 'must be A or B' }),
    VAXCLUSTER_SEED: seed.optional(),
  });
  const path = PATHS[PATH_NAMES.indexOf(environment.VAXCLUSTER_CI_PATH)];
  return { path, seed: environment.VAXCLUSTER_SEED };
}

export function busEnvironment({ path, seed }: BusSettings): NodeJS.ProcessEnv {
  return { VAXCLUSTER_CI_PATH: PATH_NAMES[path], VAXCLUSTER_SEED: seed?.toString() };
}
