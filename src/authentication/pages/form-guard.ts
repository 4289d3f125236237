import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  CookiesService,
  defineError,
  equalSecrets,
  hashToken,
  randomToken,
  Secrets,
  Settings,
} from '../../platform/index.js';
import { posted } from './posted.js';
import { type Refusal, refuse, type Wording } from './refusals.js';

export const formExpired = defineError(
  403,
  'CSRF_TOKEN_MISMATCH',
  'This form did not come from our own page, or that page is too old.',
);

export const formOfOtherAccount = defineError(
  409,
  'FORM_OF_OTHER_ACCOUNT',
  'This form was shown to another user than the one who is signed in now.',
);

export interface Submission<Own extends string> {
  work: () => Promise<void> | void;
  wording: Wording<Own>;
  showAgain: (refusal: Refusal<Own>) => Promise<void> | void;
}

const COOKIE = 'doorwell_browser';

/** Keeps other sites from posting our forms. It holds no state, so any number of tabs can be open. */
@Injectable()
export class FormGuard {
  private readonly issued = new WeakMap<FastifyRequest, string>();

  constructor(
    private readonly cookies: CookiesService,
    private readonly secrets: Secrets,
    private readonly settings: Settings,
  ) {}

  /** The hidden fields that a form must post. */
  fields(request: FastifyRequest, reply: FastifyReply): { csrf: string } {
    let cookie = this.cookies.read(request, COOKIE) ?? this.issued.get(request);
    if (!cookie) {
      cookie = randomToken();
      this.issued.set(request, cookie);
      this.cookies.set(reply, COOKIE, cookie);
    }
    return { csrf: this.secrets.keyedHash('form', cookie) };
  }

  /** For a form that acts on whoever is signed in. Another tab may sign someone else in meanwhile. */
  fieldsFor(
    userId: string,
    request: FastifyRequest,
    reply: FastifyReply,
  ): { csrf: string; account: string } {
    return { ...this.fields(request, reply), account: userId };
  }

  /** A form names nobody if a node of an older release rendered it. */
  assertShownTo(userId: string, request: FastifyRequest): void {
    if ((posted(request, 'account') ?? userId) !== userId) throw formOfOtherAccount();
  }

  /** How a browser is recognized later, in a form that is safe to store. */
  browserOf(request: FastifyRequest, reply: FastifyReply): string {
    return hashToken(this.fields(request, reply).csrf);
  }

  /** Checks a posted form and does its work. A refusal brings the form back, with the cause. */
  async submit<Own extends string>(
    reply: FastifyReply,
    { work, wording, showAgain }: Submission<Own>,
  ): Promise<void> {
    try {
      this.check(reply.request);
      await work();
    } catch (error) {
      await showAgain(refuse(reply, error, wording));
    }
  }

  check(request: FastifyRequest): void {
    // A sibling subdomain can plant the cookie, but it cannot forge its origin.
    const { origin } = request.headers;
    if (origin !== undefined && origin !== this.settings.listenerOf(request).origin)
      throw formExpired({ reason: 'foreign origin' });
    const cookie = this.cookies.read(request, COOKIE);
    const { csrf } = (request.body ?? {}) as { csrf?: unknown };
    if (
      !cookie ||
      typeof csrf !== 'string' ||
      !equalSecrets(csrf, this.secrets.keyedHash('form', cookie))
    ) {
      throw formExpired({ reason: 'wrong form token' });
    }
  }
}
