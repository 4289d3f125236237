import { Injectable } from '@nestjs/common';
import { type Page, posted } from '../../../pages/index.js';
import { Name, parseInput } from '../../../platform/index.js';
import { EmailInput, EmailVerification } from '../../../sign-in/index.js';
import { Users } from '../../../users/index.js';
import { Accounts } from '../../account.js';
import { AccountSettings } from '../../settings/account-settings.js';
import { profilePage } from '../../views/index.js';
import type { AccountVisit, FormState, Section } from '../section.js';

class NameInput {
  @Name() name!: string;
}

@Injectable()
export class ProfileSection implements Section {
  readonly actions: Section['actions'] = {
    update_profile: async ({ http, account }) => {
      const { name } = parseInput(NameInput, http.body, true);
      const { visitor, tenant } = account.door;
      await this.accounts.change(account, (tx, user) =>
        this.users.update(tx, visitor, user, { name }, tenant?.application.id),
      );
      return 'profileSaved';
    },
    change_email: async ({ http, account }) => {
      const { email } = parseInput(EmailInput, http.body, true);
      await this.settings.changeEmail(account, http.throttle, email);
      return 'emailChangeRequested';
    },
    verify_email: async ({ http, account }) => {
      await this.verification.resend(account.door, http.throttle, account.user.email);
      return 'verificationSent';
    },
  };

  constructor(
    private readonly accounts: Accounts,
    private readonly users: Users,
    private readonly settings: AccountSettings,
    private readonly verification: EmailVerification,
  ) {}

  show({ http, account: { user }, page, frame, url }: AccountVisit, state: FormState): Page {
    return profilePage(page, {
      ...frame,
      name: posted(http, 'name') ?? user.displayName ?? '',
      emailVerified: user.emailVerifiedAt !== null,
      newEmail: posted(http, 'email'),
      download: { ...frame.form, action: `${url}/export` },
      ...state,
    });
  }
}
