import { Injectable } from '@nestjs/common';
import { Passwords } from '../../../credentials/index.js';
import { type Page, posted } from '../../../pages/index.js';
import { parseInput } from '../../../platform/index.js';
import { ChangePasswordInput } from '../../settings/account-settings.dto.js';
import { AccountSettings } from '../../settings/account-settings.js';
import { passwordPage } from '../../views/index.js';
import type { AccountVisit, FormState, Section } from '../section.js';

@Injectable()
export class PasswordSection implements Section {
  readonly actions: Section['actions'] = {
    change_password: async ({ http, account }) => {
      const input = parseInput(ChangePasswordInput, {
        current_password: posted(http, 'current_password'),
        new_password: posted(http, 'password'),
      });
      await this.settings.changePassword(account, input);
      return 'passwordChanged';
    },
  };

  constructor(
    private readonly settings: AccountSettings,
    private readonly passwords: Passwords,
  ) {}

  async show({ account, page, frame }: AccountVisit, state: FormState): Promise<Page> {
    const { current_password, new_password } = state.fieldErrors ?? {};
    return passwordPage(page, {
      ...frame,
      hasPassword: await this.passwords.isSet(account.user),
      error: state.error,
      fieldErrors: { current_password, password: new_password },
    });
  }
}
