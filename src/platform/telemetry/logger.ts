import type { LoggerService } from '@nestjs/common';
import { type DestinationStream, type LogFn, pino } from 'pino';
import type { Settings } from '../config/index.js';

/** The injection token and type of the process's JSON logger. */
export abstract class Logger {
  abstract debug: LogFn;
  abstract info: LogFn;
  abstract warn: LogFn;
  abstract error: LogFn;
  abstract isLevelEnabled(level: string): boolean;
}

/** @param base fields for every line */
export function createLogger(
  settings: Settings,
  destination?: DestinationStream,
  base?: object,
): Logger {
  return pino(
    {
      level: settings.logLevel,
      base,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
    },
    destination,
  );
}

/** Keeps a fixed set of fields, because a driver's error also carries its query's parameters. */
function describeError(error: unknown): object {
  if (!(error instanceof Object)) return { message: String(error) };
  const { name, message, stack, code } = error as NodeJS.ErrnoException;
  return { name, message, code, stack };
}

/** Sends the framework's own messages to our log; its start-up chatter counts as debug. */
export function frameworkLogger(logger: Logger): LoggerService {
  return {
    log: (message: unknown) => logger.debug(String(message)),
    warn: (message: unknown) => logger.warn(String(message)),
    error: (message: unknown) => logger.error({ err: message }, 'Framework error'),
  };
}
