import { Injectable } from '@nestjs/common';
import { OutboundError, OutboundHttp, Secrets } from '../../platform/index.js';
import type { Delivery } from './delivery.entity.js';
import { signedMessage } from './signing.js';
import { secretContext, type Webhook } from './webhook.entity.js';

const TIMEOUT_MS = 30_000;
const MAX_REPLY_CHARACTERS = 5000;
const MAX_UTF8_BYTES_PER_CHARACTER = 4;

export interface DeliveryResult extends Pick<
  Delivery,
  'responseStatus' | 'responseBody' | 'durationMs' | 'error'
> {
  /** `forbidden`: the address guard let nothing out. */
  result: 'delivered' | 'failed' | 'forbidden';
}

/** Makes one attempt at a delivery, and says how it went. */
@Injectable()
export class WebhookSender {
  constructor(
    private readonly http: OutboundHttp,
    private readonly secrets: Secrets,
  ) {}

  async send(webhook: Webhook, delivery: Delivery, signal: AbortSignal): Promise<DeliveryResult> {
    const secret = this.secrets.decrypt(webhook.encryptedSecret, secretContext(webhook.id));
    const startedAt = performance.now();
    try {
      const { status, body, durationMs } = await this.http.send({
        url: webhook.url,
        method: 'POST',
        ...signedMessage(delivery, secret),
        timeoutMs: TIMEOUT_MS,
        maxResponseBytes: MAX_REPLY_CHARACTERS * MAX_UTF8_BYTES_PER_CHARACTER,
        signal,
      });
      const accepted = status >= 200 && status < 300;
      return {
        result: accepted ? 'delivered' : 'failed',
        responseStatus: status,
        responseBody: storable(body),
        durationMs,
        error: accepted ? null : `The receiver answered ${status}`,
      };
    } catch (error) {
      if (!(error instanceof OutboundError)) throw error;
      return {
        result: error.failure === 'forbidden' ? 'forbidden' : 'failed',
        responseStatus: null,
        responseBody: null,
        durationMs: Math.round(performance.now() - startedAt),
        error: error.message,
      };
    }
  }
}

/** PostgreSQL's text cannot hold NUL. */
function storable(reply: string): string {
  return [...reply.replaceAll('\0', '')].slice(0, MAX_REPLY_CHARACTERS).join('');
}
