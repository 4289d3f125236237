import { Injectable } from '@nestjs/common';
import { CookiesService } from '../../../platform/index.js';
import type { PageRequest } from './page-request.js';

/** Longer than a challenge lasts, and short enough that abandoned ones do not pile up. */
const LIFETIME_MS = 20 * 60_000;

const nameOf = ({ flowId }: PageRequest): string =>
  `doorwell_challenge${flowId ? `_${flowId}` : ''}`;
const pathOf = ({ context }: PageRequest): string => `/${context.organization.slug}/auth`;

/** Holds a half-finished sign-in: one cookie for each flow, and never a place in an address. */
@Injectable()
export class ChallengeCookiesService {
  constructor(private readonly cookies: CookiesService) {}

  keep(pageRequest: PageRequest, token: string): void {
    const expires = new Date(Date.now() + LIFETIME_MS);
    this.cookies.set(pageRequest.reply, nameOf(pageRequest), token, {
      path: pathOf(pageRequest),
      expires,
    });
  }

  read(pageRequest: PageRequest): string {
    return this.cookies.read(pageRequest.http, nameOf(pageRequest)) ?? '';
  }

  drop(pageRequest: PageRequest): void {
    if (this.read(pageRequest))
      this.cookies.clear(pageRequest.reply, nameOf(pageRequest), pathOf(pageRequest));
  }
}
