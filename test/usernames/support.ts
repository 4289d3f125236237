import { ok } from '../support/client.js';

export const BAD = [400, 'VALIDATION_INVALID_FORMAT'];
export const TAKEN = [409, 'USERNAME_TAKEN', 'username'];

export const rename = (app, { id }, username, client = app.backend) =>
  client.put(`users/${id}/username`, { username });

/** A registered user, who has not signed in yet. */
export async function named(app, username) {
  const user = await app.register();
  return { ...user, ...(await ok(rename(app, user, username))) };
}
