// Input that more than one route takes.
import { parsedBy } from '@vaxcluster/service';
import { nodeName } from '@vaxcluster/sim';
import { z } from 'zod';

export const nodeSchema = parsedBy(nodeName);

export const usernameSchema = z
  .string()
  .regex(/^[\w$]{1,12}$/, {
    error: 'must be 1 to 12 letters, digits, underscores and dollar signs',
  })
  .toUpperCase();
