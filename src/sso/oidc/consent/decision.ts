import type { FastifyRequest } from 'fastify';
import type { FormGuard } from '../../../authentication/pages/index.js';
import { Parameters } from '../protocol/parameters.js';

/** What a user answered on a consent or device page. */
export interface Decision {
  allowed: boolean;
  /** Whom the page was shown to. Another tab may have signed someone else in since. */
  userId?: string;
}

export function decisionOf(request: FastifyRequest, forms: FormGuard): Decision {
  forms.check(request);
  const form = Parameters.of(request);
  return { allowed: form.get('intent') === 'allow', userId: form.get('account') };
}
