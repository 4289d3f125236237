import { Injectable } from '@nestjs/common';
import type { Organization } from '../../../core/tenancy/index.js';
import { Secrets } from '../../../platform/index.js';
import { invalidRequest } from '../protocol/errors.js';
import type { RawParameters } from '../protocol/parameters.js';

/** After this long, a request counts as made anew, so a sign-in for it must be newer too. */
const RESTART_AFTER_MS = 3600 * 1000;

/** An authorization request that waits for the user. */
export interface Continuation {
  raw: RawParameters;
  /** Milliseconds since 1970. */
  askedAt: number;
  /** The chooser's answer. It holds for that user alone, so it is kept apart from the client's parameters. */
  choice?: { userId: string; workspace: string };
}

/**
 * A waiting request travels sealed in the URL, so each tab has its own and none is a dead end. It
 * gives no more than the client's own link did: all its rules are applied again when it comes back.
 */
@Injectable()
export class ContinuationsService {
  constructor(private readonly secrets: Secrets) {}

  seal(organization: Organization, continuation: Continuation): string {
    return this.secrets.encrypt(JSON.stringify(continuation), contextOf(organization));
  }

  path(organization: Organization, continuation: Continuation): string {
    return `/${organization.slug}/auth/resume?request=${this.seal(organization, continuation)}`;
  }

  open(organization: Pick<Organization, 'id'>, sealed: string): Continuation {
    try {
      const opened = JSON.parse(
        this.secrets.decrypt(sealed, contextOf(organization)),
      ) as Continuation;
      const isStale = Date.now() - opened.askedAt > RESTART_AFTER_MS;
      return isStale ? { ...opened, askedAt: Date.now() } : opened;
    } catch {
      throw invalidRequest({ message: 'This link is damaged. Start again from the application.' });
    }
  }
}

function contextOf({ id }: Pick<Organization, 'id'>): string {
  return `authorization-request:${id}`;
}
