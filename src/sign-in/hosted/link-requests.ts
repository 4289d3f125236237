import { Injectable } from '@nestjs/common';
import { parseInput } from '../../platform/index.js';
import { EmailVerification } from '../links/email-verification.js';
import { EmailInput } from '../links/link.dto.js';
import { MagicLinks } from '../links/magic-links.js';
import { PasswordChanges } from '../links/password-changes.js';
import { type MailPurpose, showCheckMail } from './screens.js';
import type { Visit } from './visit.js';
import type { FormState } from './wording.js';

@Injectable()
export class LinkRequests {
  constructor(
    private readonly magicLinks: MagicLinks,
    private readonly passwordChanges: PasswordChanges,
    private readonly verification: EmailVerification,
  ) {}

  /** Mails a link to the posted address, and shows the same page whether or not it has an account. */
  async send(visit: Visit, purpose: MailPurpose, state?: FormState): Promise<void> {
    const { email } = parseInput(EmailInput, visit.http.body, true);
    await this.request(visit, purpose, email);
    showCheckMail(visit, purpose, email, state);
  }

  private request({ door, http }: Visit, purpose: MailPurpose, email: string): Promise<void> {
    switch (purpose) {
      case 'magicLink':
        return this.magicLinks.request(door, http.throttle, { email });
      case 'passwordReset':
        return this.passwordChanges.requestReset(door, http.throttle, email);
      case 'verifyEmail':
        return this.verification.resend(door, http.throttle, email);
    }
  }
}
