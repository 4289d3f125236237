import { createHmac, randomBytes } from 'node:crypto';
import type { Delivery } from './delivery.entity.js';

const SECRET_PREFIX = 'whsec_';

export function newSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString('base64');
}

/** The body is the same on every attempt. The headers are made for this moment. */
export function signedMessage(
  { id, event, createdAt, data }: Delivery,
  secret: string,
): { body: string; headers: Record<string, string> } {
  const body = JSON.stringify({ id, event, timestamp: createdAt, data });
  const now = String(Math.floor(Date.now() / 1000));

  // Standard Webhooks keys the HMAC with the secret's decoded bytes, YorAuth with its whole text.
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
  const standard = createHmac('sha256', key).update(`${id}.${now}.${body}`).digest('base64');
  const yorAuth = createHmac('sha256', secret).update(body).digest('hex');

  return {
    body,
    headers: {
      'Content-Type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': now,
      'webhook-signature': `v1,${standard}`,
      'X-YorAuth-Signature': `sha256=${yorAuth}`,
      'X-YorAuth-Event': event,
      'X-YorAuth-Delivery-Id': id,
      'X-YorAuth-Timestamp': now,
    },
  };
}
