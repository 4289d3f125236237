import { defineError } from '../../platform/index.js';
import type { EventType } from '../events/index.js';

export const invalidTransition = defineError(
  409,
  'INVALID_TRANSITION',
  'The current status does not allow this.',
);
export const resourceInUse = defineError(409, 'RESOURCE_IN_USE', 'Something still depends on it.');

/** One arrow of a lifecycle. */
export interface StatusMove<Status extends string> {
  from: readonly Status[];
  to: Status;
  event: EventType;
}

export function assertStatus(noun: string, status: string, wanted: readonly string[]): void {
  if (!wanted.includes(status))
    throw invalidTransition({ message: `This ${noun} is ${status}, not ${wanted.join(' or ')}.` });
}
