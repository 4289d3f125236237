import { Injectable } from '@nestjs/common';
import { Cookies } from '../../platform/index.js';
import type { Visit } from './visit.js';

/** Longer than a challenge lasts, and short enough that abandoned ones do not pile up. */
const LIFETIME_MS = 20 * 60_000;

const nameOf = ({ flowId }: Visit): string => `doorwell_challenge${flowId ? `_${flowId}` : ''}`;
const pathOf = ({ door }: Visit): string => `/${door.organization.slug}/auth`;

/** Holds a half-finished sign-in: one cookie for each flow, and never a place in an address. */
@Injectable()
export class ChallengeCookies {
  constructor(private readonly cookies: Cookies) {}

  keep(visit: Visit, token: string): void {
    const expires = new Date(Date.now() + LIFETIME_MS);
    this.cookies.set(visit.reply, nameOf(visit), token, { path: pathOf(visit), expires });
  }

  read(visit: Visit): string {
    return this.cookies.read(visit.http, nameOf(visit)) ?? '';
  }

  drop(visit: Visit): void {
    if (this.read(visit)) this.cookies.clear(visit.reply, nameOf(visit), pathOf(visit));
  }
}
