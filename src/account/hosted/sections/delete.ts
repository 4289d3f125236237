import { Injectable } from '@nestjs/common';
import type { Page } from '../../../pages/index.js';
import { invalidField, parseInput } from '../../../platform/index.js';
import { BrowserSessions, EmailInput } from '../../../sign-in/index.js';
import { AccountSettings } from '../../settings/account-settings.js';
import { accountDeletedPage, deleteAccountPage } from '../../views/index.js';
import type { AccountVisit, FormState, Section } from '../section.js';

@Injectable()
export class DeleteSection implements Section {
  readonly actions: Section['actions'] = {
    delete_account: async ({ http, reply, account, page }) => {
      const { email } = parseInput(EmailInput, http.body, true);
      if (email !== account.user.email) throw invalidField('email', "is not the account's");
      await this.settings.delete(account);
      await this.browserSessions.end(http, reply, account.door.organization);
      return accountDeletedPage(page);
    },
  };

  constructor(
    private readonly settings: AccountSettings,
    private readonly browserSessions: BrowserSessions,
  ) {}

  show({ page, frame }: AccountVisit, state: FormState): Page {
    return deleteAccountPage(page, { ...frame, ...state });
  }
}
