import type { FastifyReply, FastifyRequest } from 'fastify';
import { DEFAULT_BRANDING, negotiateLocale } from '../platform/index.js';
import { brandingOf } from '../tenancy/index.js';
import type { Page, PageContext } from './page.js';

/** @param localeWishes what counts for more than the browser's languages, most important first */
export function pageContext(
  request: FastifyRequest,
  ...localeWishes: (string | null | undefined)[]
): PageContext {
  const { organization, tenant, headers } = request;
  return {
    branding: organization ? brandingOf(organization, tenant) : DEFAULT_BRANDING,
    locale: negotiateLocale([
      ...localeWishes,
      headers['accept-language'],
      organization?.defaultLocale,
    ]),
  };
}

export function sendPage(reply: FastifyReply, page: Page, status: number = reply.statusCode): void {
  reply
    .status(status)
    .type('text/html; charset=utf-8')
    .header('content-security-policy', page.contentSecurityPolicy)
    .send(page.html);
}
