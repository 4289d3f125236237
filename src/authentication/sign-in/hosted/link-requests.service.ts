import { Injectable } from '@nestjs/common';
import { posted } from '../../pages/index.js';
import { EmailVerificationService } from '../links/email-verification.service.js';
import { MagicLinksService } from '../links/magic-links.service.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { PasswordChangesService } from '../links/password-changes.service.js';
import type { SignInNotice } from '../views/index.js';
import type { AwaitedMail } from './hosted-result.js';
import { endWith, type PageRequest } from './page-request.js';
import { type MailPurpose, postedAddress, showSignIn } from './screens.js';
import type { FormState } from './wording.js';

@Injectable()
export class LinkRequestsService {
  constructor(
    private readonly magicLinks: MagicLinksService,
    private readonly passwordChanges: PasswordChangesService,
    private readonly verification: EmailVerificationService,
    private readonly links: MailedLinksService,
  ) {}

  /** Mails a link to the posted address, and shows the same page whether or not it has an account. */
  async send(pageRequest: PageRequest, purpose: MailPurpose, notice?: SignInNotice): Promise<void> {
    const email = postedAddress(pageRequest);
    const rememberMe = posted(pageRequest.http, 'remember_me') === 'true';
    const mail = { purpose, email, rememberMe, notice };
    await this.request(pageRequest, mail);
    endWith(pageRequest, { screen: 'checkMail', ...mail });
  }

  /** Ends a sign-in that was refused. If a proof of the address is all that it lacks, a link is mailed. */
  async afterRefusal(pageRequest: PageRequest, refusal: FormState): Promise<void> {
    const { context, http } = pageRequest;
    const email = http.refusal?.options.addressToProve;
    if (!email) return showSignIn(pageRequest, refusal);
    const error = refusal.error === 'emailNotVerified' ? refusal.error : 'invitationOpen';
    if (error === 'invitationOpen') await this.links.remindInvitee(context, email);
    else await this.verification.ensureLink(context, email);
    endWith(pageRequest, { screen: 'checkMail', purpose: 'ownAddress', email, error });
  }

  private request(
    { context, http }: PageRequest,
    { purpose, email, rememberMe }: AwaitedMail & { purpose: MailPurpose },
  ): Promise<void> {
    switch (purpose) {
      case 'magicLink':
        return this.magicLinks.request(context, http.throttle, { email, rememberMe });
      case 'passwordReset':
        return this.passwordChanges.requestReset(context, http.throttle, email);
      case 'verifyEmail':
        return this.verification.resend(context, http.throttle, email);
    }
  }
}
