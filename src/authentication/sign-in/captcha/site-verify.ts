import type { CaptchaSetting } from '../../../core/tenancy/index.js';
import { OutboundError, type OutboundHttp } from '../../../platform/index.js';
import { CAPTCHA_PROVIDERS } from './providers.js';

export interface Question extends Required<CaptchaSetting> {
  token: string;
  visitorAddress: string | null;
}

/** `unknown`: the provider is down, or refuses our own keys. The visitor is not at fault. */
export type Verdict = { is: 'valid' } | { is: 'invalid' | 'unknown'; cause: string };

const TIMEOUT_MS = 5000;
const MAX_ANSWER_BYTES = 64 * 1024;

/** The codes of either provider that say nothing about the token. */
const OUR_FAULTS: readonly unknown[] = [
  'missing-input-secret',
  'invalid-input-secret',
  'sitekey-secret-mismatch',
  'not-using-dummy-passcode',
  'internal-error',
];

/** The verification call, which both providers define alike. It also spends the token. */
export async function siteVerify(outbound: OutboundHttp, question: Question): Promise<Verdict> {
  const { verifyUrl, verifiesSiteKey } = CAPTCHA_PROVIDERS[question.provider];
  const form = new URLSearchParams({ secret: question.secret_key, response: question.token });
  if (question.visitorAddress) form.set('remoteip', question.visitorAddress);
  if (verifiesSiteKey) form.set('sitekey', question.site_key);
  try {
    const { status, body } = await outbound.send({
      url: verifyUrl,
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: form.toString(),
      timeoutMs: TIMEOUT_MS,
      maxResponseBytes: MAX_ANSWER_BYTES,
    });
    return verdictOf(status, body);
  } catch (error) {
    if (error instanceof OutboundError) return { is: 'unknown', cause: error.message };
    throw error;
  }
}

function verdictOf(status: number, body: string): Verdict {
  const { success, 'error-codes': listed } = fieldsOf(body);
  if (status === 200 && success === true) return { is: 'valid' };
  // Only what looks like a code may reach the log.
  const codes = [listed].flat().filter((code) => typeof code === 'string' && isCode(code));
  const cause = [`HTTP ${status}`, ...codes].join(', ');
  const isAboutToken =
    success === false &&
    (status === 200 || status === 400) &&
    !codes.some((code) => OUR_FAULTS.includes(code));
  return { is: isAboutToken ? 'invalid' : 'unknown', cause };
}

const isCode = (text: string): boolean => /^[a-z-]{1,64}$/.test(text);

function fieldsOf(body: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(body) as object) };
  } catch {
    return {};
  }
}
