import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  CookiesService,
  defineError,
  equalSecrets,
  headerOf,
  isWrite,
  randomToken,
  Settings,
} from '../../platform/index.js';

export const csrfMismatch = defineError(
  419,
  'CSRF_TOKEN_MISMATCH',
  'Get /sanctum/csrf-cookie, then send the XSRF-TOKEN cookie back with its value in X-XSRF-TOKEN.',
);

const COOKIE = 'XSRF-TOKEN';

@Injectable()
export class CsrfService {
  constructor(
    private readonly cookies: CookiesService,
    private readonly settings: Settings,
  ) {}

  issue(reply: FastifyReply): void {
    this.cookies.set(reply, COOKIE, randomToken(), { httpOnly: false });
  }

  check(request: FastifyRequest): void {
    if (!isWrite(request)) return;
    // A sibling subdomain can plant the cookie, but it cannot forge its origin.
    const { origin } = request.headers;
    const { adminUrl, adminPort } = this.settings;
    if (origin !== undefined && origin !== adminUrl) {
      throw csrfMismatch({
        message: `Only pages at ${adminUrl} (${adminPort ? 'ADMIN_URL' : 'PUBLIC_URL'}) may use the dashboard session.`,
      });
    }
    const cookie = this.cookies.read(request, COOKIE);
    const echo = headerOf(request, 'x-xsrf-token');
    if (!cookie || !echo || !equalSecrets(cookie, echo)) throw csrfMismatch();
  }
}
