interface DriverError {
  name?: string;
  code?: unknown;
  message?: string;
  constraint?: string;
}

// Connection faults (08), no resources (53), shutdown or timeout (57), I/O (58), a read-only
// standby after a failover, a transaction ended for idling, and a database or login that is gone.
const UNAVAILABLE_STATES = /^(08|53|57|58|28)...$|^(25006|25P03|3D000|55000)$/;
const NETWORK_CODES =
  /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)$/;
// `pg` reports these without a code.
const DRIVER_MESSAGES =
  /Connection terminated|timeout exceeded when trying to connect|Query read timeout|is not queryable|pool after calling end/;

export function isDatabaseUnavailable(error: unknown): boolean {
  const { name = '', code, message = '' } = (error ?? {}) as DriverError;
  if (typeof code === 'string') return UNAVAILABLE_STATES.test(code) || NETWORK_CODES.test(code);
  // TypeORM releases a transaction's connection when it breaks.
  return /^QueryRunner(Provider)?AlreadyReleasedError$/.test(name) || DRIVER_MESSAGES.test(message);
}

export function isDeadlock(error: unknown): boolean {
  return (error as DriverError | undefined)?.code === '40P01';
}

/** The answer to `NOWAIT`. */
export function isRowLocked(error: unknown): boolean {
  return (error as DriverError | undefined)?.code === '55P03';
}

/** For `.catch()`: turns a unique index's refusal into the caller's own error. */
export function onDuplicate(toError: () => Error): (error: unknown) => never {
  return (error) => {
    throw (error as DriverError).code === '23505' ? toError() : error;
  };
}
