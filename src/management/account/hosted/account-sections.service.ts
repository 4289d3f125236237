import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { FormGuard, posted, sendPage } from '../../../authentication/pages/index.js';
import { EmailVerificationService, goTo } from '../../../authentication/sign-in/index.js';
import { invalidFormat } from '../../../platform/index.js';
import type { AccountSection } from '../views/index.js';
import { AccountRequestsService } from './account-requests.service.js';
import type { AccountRequest, Section } from './section.js';
import { ConsentsSection } from './sections/consents.section.js';
import { DeleteSection } from './sections/delete.section.js';
import { FactorsSection } from './sections/factors.section.js';
import { IdentitiesSection } from './sections/identities.section.js';
import { PasskeysSection } from './sections/passkeys.section.js';
import { PasswordSection } from './sections/password.section.js';
import { ProfileSection } from './sections/profile.section.js';
import { SessionsSection } from './sections/sessions.section.js';
import { WorkspacesSection } from './sections/workspaces.section.js';
import { WORDING } from './wording.js';

/** Shows a section, and runs what its forms post. */
@Injectable()
export class AccountSectionsService {
  private readonly sections: Record<AccountSection, Section>;
  private readonly sharedActions: Section['actions'] = {
    verify_email: async ({ http, account }) => {
      await this.verification.resend(account.context, http.throttle, account.user.email);
      return 'verificationSent';
    },
  };

  constructor(
    private readonly pageRequests: AccountRequestsService,
    private readonly forms: FormGuard,
    private readonly verification: EmailVerificationService,
    profile: ProfileSection,
    password: PasswordSection,
    factors: FactorsSection,
    passkeys: PasskeysSection,
    identities: IdentitiesSection,
    workspaces: WorkspacesSection,
    sessions: SessionsSection,
    consents: ConsentsSection,
    deletion: DeleteSection,
  ) {
    this.sections = {
      profile,
      password,
      factors,
      passkeys,
      identities,
      workspaces,
      sessions,
      consents,
      delete: deletion,
    };
  }

  async show(reply: FastifyReply, name: AccountSection): Promise<void> {
    const pageRequest = await this.pageRequests.enter(reply, name);
    if (pageRequest) sendPage(reply, await this.sections[name].show(pageRequest, {}));
  }

  async submit(reply: FastifyReply, name: AccountSection): Promise<void> {
    const pageRequest = await this.pageRequests.enter(reply, name);
    if (!pageRequest) return;
    const section = this.sections[name];
    await this.forms.submit(reply, {
      work: () => {
        this.forms.assertShownTo(pageRequest.account.user.id, pageRequest.http);
        return act({ ...this.sharedActions, ...section.actions }, pageRequest);
      },
      wording: WORDING,
      showAgain: async (refusal) => sendPage(reply, await section.show(pageRequest, refusal)),
    });
  }
}

async function act(actions: Section['actions'], pageRequest: AccountRequest): Promise<void> {
  const intent = posted(pageRequest.http, 'intent') ?? '';
  const action = Object.hasOwn(actions, intent) && actions[intent];
  if (!action) throw invalidFormat({ message: 'intent names no form of this page.' });
  const result = await action(pageRequest);
  if (typeof result !== 'string' && 'url' in result) return goTo(pageRequest, result.url);
  const query = typeof result === 'string' ? { notice: result } : result.query;
  goTo(pageRequest, `${pageRequest.url}?${new URLSearchParams(query).toString()}`);
}
