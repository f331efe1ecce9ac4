// The services' own diagnostics, as JSON lines on stderr. Stdout belongs to the consoles of VMS.
import type { LoggerService } from '@nestjs/common';
import { destination, levels, pino } from 'pino';

const STDERR = 2;
const wantedLevel = process.env.VAXCLUSTER_LOG_LEVEL ?? '';

export const log = pino(
  {
    level: [...Object.keys(levels.values), 'silent'].includes(wantedLevel) ? wantedLevel : 'warn',
    formatters: { level: (level) => ({ level }) },
    timestamp: pino.stdTimeFunctions.isoTime,
  },
  destination({ dest: STDERR, sync: true }),
);

/** What Nest reports is either routine or reaches the user as an error, so it is kept for debugging. */
export const nestLogger: LoggerService = {
  log: (message: unknown) => log.debug(message),
  warn: (message: unknown) => log.debug(message),
  error: (message: unknown) => log.debug(message),
};
