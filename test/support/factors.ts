import { generate } from 'otplib';
import { ok } from './client.js';

/** An authenticator's code, `steps` half-minutes from now. */
export function totpCode(secret, steps = 0) {
  return generate({ secret, epoch: Math.floor(Date.now() / 1000) + 30 * steps });
}

/** Spends the current step, so the code that signs in next is `totpCode(secret, 1)`. */
export async function enrollTotp({ id, client }) {
  const { method_id, secret } = await ok(client.post(`users/${id}/mfa/totp/setup`));
  const code = await totpCode(secret);
  const reply = await ok(client.post(`users/${id}/mfa/totp/confirm`, { method_id, code }));
  return { ...reply, method_id, secret, code };
}

export async function enrollEmail({ id, email, client }, mailbox) {
  await ok(client.post(`users/${id}/mfa/email/setup`));
  return ok(client.post(`users/${id}/mfa/email/confirm`, { code: await mailbox.code(email) }));
}

export function answer(app, { challenge_token }, code) {
  return app.public.post('users/mfa/verify', { challenge_token, code });
}

/** Whoever holds an enrolment challenge, in the shape that the two functions above take. */
export function enrolling(app, { email }, challenge) {
  return { id: challenge.user_id, email, client: app.public.bearer(challenge.challenge_token) };
}
