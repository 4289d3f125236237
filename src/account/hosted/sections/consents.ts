import { Injectable } from '@nestjs/common';
import { Consents } from '../../../oidc/index.js';
import { type Page, posted } from '../../../pages/index.js';
import { notFound } from '../../../platform/index.js';
import { consentsPage } from '../../views/index.js';
import type { AccountVisit, FormState, Section } from '../section.js';

@Injectable()
export class ConsentsSection implements Section {
  readonly actions: Section['actions'] = {
    withdraw_consent: async ({ http, account: { door, user } }) => {
      const given = await this.consents.list(user);
      const client = given.find(({ client }) => client.id === posted(http, 'id'))?.client;
      if (!client) throw notFound({ message: 'There is no such consent.' });
      const { id: clientId, applicationId } = client;
      await this.consents.withdraw(door.visitor, user, { clientId, applicationId });
      return 'consentWithdrawn';
    },
  };

  constructor(private readonly consents: Consents) {}

  async show({ account, page, frame }: AccountVisit, { error }: FormState): Promise<Page> {
    const consents = (await this.consents.list(account.user)).map(({ consent, client }) => ({
      id: client.id,
      clientName: client.name,
      scopes: consent.scopes,
      grantedAt: consent.createdAt,
    }));
    return consentsPage(page, { ...frame, consents, error });
  }
}
