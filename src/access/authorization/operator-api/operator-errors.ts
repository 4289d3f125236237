import { resourceInUse } from '../../../core/tenancy/index.js';
import { ApiError, type ErrorKind, resourceProtected } from '../../../platform/index.js';
import { roleInUse, systemRoleProtected } from '../authorization.errors.js';

const EQUIVALENTS = new Map<string, ErrorKind>([
  [systemRoleProtected.code, resourceProtected],
  [roleInUse.code, resourceInUse],
]);

/** For `.catch()`: the two APIs share their services, but each has its own codes. */
export function withOperatorCode(error: unknown): never {
  const kind = error instanceof ApiError && EQUIVALENTS.get(error.code);
  throw kind ? kind({ message: error.message }) : error;
}
