import { randomBytes } from 'node:crypto';

const LENGTH = 20;
const IDS_PER_DRAW = 256;

let digits = '';

/** Drawn in bulk, because spelling each one out would cost a fiftieth of a permission check. */
export function newRequestId(): string {
  digits ||= randomBytes((LENGTH / 2) * IDS_PER_DRAW).toString('hex');
  const id = `req_${digits.slice(0, LENGTH)}`;
  digits = digits.slice(LENGTH);
  return id;
}
