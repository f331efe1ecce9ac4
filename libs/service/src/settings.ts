// A service in a process of its own is set up by VAXCLUSTER_* environment variables.
import { messageOf } from '@vaxcluster/sim';
import { z } from 'zod';
import { validate } from './zod-pipe';

export const DEFAULT_PREFIX = 'vaxcluster';

export const wholeNumber = (least: number, most: number): z.ZodType<number, string> => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z
    .string({ error })
    .regex(/^\d+$/, { error })
    .transform(Number)
    .refine((value) => value >= least && value <= most, { error });
};

export const tcpPort = wholeNumber(0, 65_535);
export const seed = wholeNumber(0, 2 ** 32 - 1);
export const requiredText = z.string({ error: 'must be set' });

/** Text that one of our own parsers reads; what it throws becomes the complaint. */
export function parsedBy<Output>(parse: (text: string) => Output): z.ZodType<Output, string> {
  return requiredText.transform((text, context) => {
    try {
      return parse(text);
    } catch (error) {
      context.addIssue(messageOf(error));
      return z.NEVER;
    }
  });
}

/** A variable that is empty counts as not set. */
export function readEnvironment<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.output<z.ZodObject<Shape>> {
  const variables = Object.entries(process.env).filter(([, value]) => value !== '');
  return validate(z.object(shape), Object.fromEntries(variables));
}
