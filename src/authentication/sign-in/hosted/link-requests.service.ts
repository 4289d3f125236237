import { Injectable } from '@nestjs/common';
import { parseInput } from '../../../platform/index.js';
import { EmailVerificationService } from '../links/email-verification.service.js';
import { EmailInput } from '../links/link.dto.js';
import { MagicLinksService } from '../links/magic-links.service.js';
import { PasswordChangesService } from '../links/password-changes.service.js';
import type { PageRequest } from './page-request.js';
import { type MailPurpose, showCheckMail } from './screens.js';
import type { FormState } from './wording.js';

@Injectable()
export class LinkRequestsService {
  constructor(
    private readonly magicLinks: MagicLinksService,
    private readonly passwordChanges: PasswordChangesService,
    private readonly verification: EmailVerificationService,
  ) {}

  /** Mails a link to the posted address, and shows the same page whether or not it has an account. */
  async send(pageRequest: PageRequest, purpose: MailPurpose, state?: FormState): Promise<void> {
    const { email } = parseInput(EmailInput, pageRequest.http.body, true);
    await this.request(pageRequest, purpose, email);
    showCheckMail(pageRequest, purpose, email, state);
  }

  private request(
    { context, http }: PageRequest,
    purpose: MailPurpose,
    email: string,
  ): Promise<void> {
    switch (purpose) {
      case 'magicLink':
        return this.magicLinks.request(context, http.throttle, { email });
      case 'passwordReset':
        return this.passwordChanges.requestReset(context, http.throttle, email);
      case 'verifyEmail':
        return this.verification.resend(context, http.throttle, email);
    }
  }
}
