import { Injectable } from '@nestjs/common';
import { type Page, posted } from '../../../../authentication/pages/index.js';
import { notFound } from '../../../../platform/index.js';
import { ConsentsService } from '../../../../sso/oidc/index.js';
import { consentsPage } from '../../views/index.js';
import type { AccountRequest, FormState, Section } from '../section.js';

@Injectable()
export class ConsentsSection implements Section {
  readonly actions: Section['actions'] = {
    withdraw_consent: async ({ http, account: { context, user } }) => {
      const given = await this.consents.list(user);
      const client = given.find(({ client }) => client.id === posted(http, 'id'))?.client;
      if (!client) throw notFound({ message: 'There is no such consent.' });
      const { id: clientId, applicationId } = client;
      await this.consents.withdraw(context.visitor, user, { clientId, applicationId });
      return 'consentWithdrawn';
    },
  };

  constructor(private readonly consents: ConsentsService) {}

  async show({ account, page, frame }: AccountRequest, { error }: FormState): Promise<Page> {
    const consents = (await this.consents.list(account.user)).map(({ consent, client }) => ({
      id: client.id,
      clientName: client.name,
      scopes: consent.scopes,
      grantedAt: consent.createdAt,
    }));
    return consentsPage(page, { ...frame, consents, error });
  }
}
