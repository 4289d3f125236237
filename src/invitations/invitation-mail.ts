import { Injectable } from '@nestjs/common';
import {
  type MailContent,
  Mailer,
  type RenderedMail,
  renderMail,
  type Sender,
} from '../mail/index.js';
import { negotiateLocale, type Transaction } from '../platform/index.js';
import { brandingOf, Tenants } from '../tenancy/index.js';
import type { User } from '../users/index.js';

export const ACCEPT_PATH = 'auth/accept-invite';

/** All that the mail says, apart from its token. */
export interface Draft {
  from: Sender;
  inviterName: string | null;
  message: string | null;
  locale: string | null;
  lifetimeSeconds: number;
}

@Injectable()
export class InvitationMail {
  constructor(
    private readonly tenants: Tenants,
    private readonly mailer: Mailer,
  ) {}

  queue(tx: Transaction, draft: Draft, { id, email }: User, token: string): Promise<void> {
    const to = { id, email, locale: draft.locale };
    return this.mailer.queue(tx, draft.from, to, this.contentOf(draft, token));
  }

  preview(draft: Draft): RenderedMail {
    const { organization, tenant } = draft.from;
    return renderMail(this.contentOf(draft, 'preview'), {
      branding: brandingOf(organization, tenant),
      locale: negotiateLocale([draft.locale, organization.defaultLocale]),
    });
  }

  private contentOf(draft: Draft, token: string): MailContent {
    return {
      kind: 'invitation',
      inviterName: draft.inviterName,
      message: draft.message,
      url: `${this.tenants.issuer(draft.from.organization)}/${ACCEPT_PATH}/${token}`,
      validMinutes: Math.ceil(draft.lifetimeSeconds / 60),
    };
  }
}
