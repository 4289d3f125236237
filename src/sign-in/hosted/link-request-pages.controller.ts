import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { FormGuard, posted, sendPage } from '../../pages/index.js';
import { Choice, parseInput, Route } from '../../platform/index.js';
import { loginMethodsAt } from '../door.js';
import { forgotPasswordPage } from '../views/index.js';
import { HOSTED_PAGE } from './error-page.js';
import { showDeadLink } from './landings.js';
import { LinkRequests } from './link-requests.js';
import { type MailPurpose, showCheckMail, showSignIn } from './screens.js';
import type { Visit } from './visit.js';
import { Visits } from './visits.js';
import { type FormState, WORDING } from './wording.js';

class NewLinkInput {
  @Choice(['magicLink', 'passwordReset', 'verifyEmail']) purpose!: MailPurpose;
  /** The same link once more, or a new one for a link that was `spent` or had `expired`. */
  @Choice(['resend', 'spent', 'expired']) intent!: 'resend' | 'spent' | 'expired';
}

@Controller(':orgSlug/auth')
export class LinkRequestPagesController {
  constructor(
    private readonly visits: Visits,
    private readonly forms: FormGuard,
    private readonly links: LinkRequests,
  ) {}

  @Get('forgot-password')
  @Route({ ...HOSTED_PAGE, summary: 'The page that asks for a password reset' })
  async show(@Res() reply: FastifyReply): Promise<void> {
    showForgotPassword(await this.visits.of(reply));
  }

  @Post('forgot-password')
  @Route({ ...HOSTED_PAGE, summary: 'Mail a link that resets the password' })
  async forgot(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.of(reply);
    await this.forms.submit(reply, {
      work: () => this.links.send(visit, 'passwordReset'),
      wording: WORDING,
      showAgain: (refusal) => showForgotPassword(visit, refusal),
    });
  }

  @Post('send-link')
  @Route({ ...HOSTED_PAGE, summary: 'Mail a link again' })
  async sendAgain(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.of(reply);
    const { purpose, intent } = parseInput(NewLinkInput, visit.http.body, true);
    const email = posted(visit.http, 'email') ?? '';
    await this.forms.submit(reply, {
      work: () =>
        this.links.send(visit, purpose, intent === 'resend' ? { notice: 'linkResent' } : {}),
      wording: WORDING,
      showAgain: (refusal) =>
        intent === 'resend'
          ? showCheckMail(visit, purpose, email, refusal)
          : showDeadLink(visit, purpose, { reason: intent, email, ...refusal }),
    });
  }
}

function showForgotPassword(visit: Visit, state: FormState = {}): void {
  if (!loginMethodsAt(visit.door).includes('password'))
    return showSignIn(visit, { error: 'methodNotAllowed' });
  const page = forgotPasswordPage(visit.page, {
    form: visit.form('forgot-password'),
    signInUrl: visit.url('sign-in'),
    email: posted(visit.http, 'email') ?? visit.request.loginHint,
    ...state,
  });
  sendPage(visit.reply, page);
}
