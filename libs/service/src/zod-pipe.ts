import type { PipeTransform } from '@nestjs/common';
import { InputError } from '@vaxcluster/sim';
import type { z } from 'zod';

/** Throws an {@link InputError} that names the first thing wrong with the value. */
export function validate<Output>(schema: z.ZodType<Output>, value: unknown): Output {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(path.length > 0 ? `${path.join('.')}: ${message}` : message);
}

export class ZodPipe<Output> implements PipeTransform<unknown, Output> {
  constructor(private readonly schema: z.ZodType<Output>) {}

  transform(value: unknown): Output {
    return validate(this.schema, value);
  }
}
