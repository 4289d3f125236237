import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { posted, sendPage } from '../../pages/index.js';
import { invalidField, parseInput, Route } from '../../platform/index.js';
import { EmailVerification } from '../links/email-verification.js';
import { EmailInput, ResetPasswordInput } from '../links/link.dto.js';
import { MagicLinks } from '../links/magic-links.js';
import { PasswordChanges } from '../links/password-changes.js';
import { confirmLinkPage, type Message, messagePage, resetPasswordPage } from '../views/index.js';
import { HOSTED_PAGE } from './error-page.js';
import { HostedSignIn } from './hosted-sign-in.js';
import { type Landing, Landings } from './landings.js';
import { showSignIn } from './screens.js';
import type { FormState } from './wording.js';

/** Where mailed links land. A GET spends nothing, because mail scanners open links too. */
@Controller(':orgSlug/auth')
export class LinkPagesController {
  constructor(
    private readonly landings: Landings,
    private readonly hosted: HostedSignIn,
    private readonly magicLinks: MagicLinks,
    private readonly verification: EmailVerification,
    private readonly passwordChanges: PasswordChanges,
  ) {}

  @Get('magic-link')
  @Route({ ...HOSTED_PAGE, summary: "A magic link's page" })
  openMagicLink(@Res() reply: FastifyReply): Promise<void> {
    return this.landings.open(reply, 'magicLink', showConfirmation);
  }

  @Post('magic-link')
  @Route({ ...HOSTED_PAGE, summary: 'Sign in with a magic link' })
  redeem(@Res() reply: FastifyReply): Promise<void> {
    const redeem = async (landing: Landing): Promise<void> => {
      assertRecipient(landing);
      const outcome = await this.magicLinks.redeem(landing.door, landing.token, landing.issuedAt);
      await this.hosted.proceed(landing, outcome);
    };
    return this.landings.submit(reply, 'magicLink', redeem, showConfirmation);
  }

  @Get('verify-email')
  @Route({ ...HOSTED_PAGE, summary: "A verification link's page" })
  openVerification(@Res() reply: FastifyReply): Promise<void> {
    return this.landings.open(reply, 'verifyEmail', showConfirmation);
  }

  @Post('verify-email')
  @Route({ ...HOSTED_PAGE, summary: 'Verify an address, or confirm a change of address' })
  verify(@Res() reply: FastifyReply): Promise<void> {
    const verify = async (landing: Landing): Promise<void> => {
      assertRecipient(landing);
      const { id, email } = await this.verification.verify(landing.issuedAt, landing.token);
      if (landing.link.purpose === 'change_email') return showDone(landing, 'emailChanged');
      const isWaiting = landing.flowId && landing.door.previousSession?.userId !== id;
      if (isWaiting) showSignIn(landing, { notice: 'emailVerified', email });
      else showDone(landing, 'emailVerified');
    };
    return this.landings.submit(reply, 'verifyEmail', verify, showConfirmation);
  }

  @Get('reset-password')
  @Route({ ...HOSTED_PAGE, summary: "A reset link's page" })
  openReset(@Res() reply: FastifyReply): Promise<void> {
    return this.landings.open(reply, 'passwordReset', showReset);
  }

  @Post('reset-password')
  @Route({ ...HOSTED_PAGE, summary: 'Set a new password' })
  reset(@Res() reply: FastifyReply): Promise<void> {
    const reset = async (landing: Landing): Promise<void> => {
      const { http, link, token } = landing;
      const sent = { token, email: link.email, password: posted(http, 'password') };
      await this.passwordChanges.reset(landing.issuedAt, parseInput(ResetPasswordInput, sent));
      if (link.surface !== 'browser') return showDone(landing, 'passwordReset');
      showSignIn(landing, { notice: 'passwordReset', email: link.email });
    };
    return this.landings.submit(reply, 'passwordReset', reset, showReset);
  }
}

function isRequestingBrowser({ link, door }: Landing): boolean {
  return link.context.browser === door.state?.browser;
}

/** Anywhere else the address has to be typed, which a scanner that presses buttons does not do. */
function assertRecipient(landing: Landing): void {
  if (isRequestingBrowser(landing)) return;
  const { email } = parseInput(EmailInput, landing.http.body, true);
  if (email !== landing.link.email) throw invalidField('email', "is not the link's recipient");
}

function showConfirmation(landing: Landing, state: FormState = {}): void {
  const { purpose, email } = landing.link;
  const askEmail = !isRequestingBrowser(landing);
  const verifies = purpose === 'change_email' ? 'confirmNewEmail' : 'verifyEmail';
  const page = confirmLinkPage(landing.page, {
    form: landing.ownForm,
    purpose: purpose === 'magic_link' ? 'magicLink' : verifies,
    askEmail,
    email,
    typedEmail: posted(landing.http, 'email'),
    signInUrl: state.error && landing.url('sign-in'),
    ...state,
  });
  sendPage(landing.reply, page);
}

function showReset({ reply, page, ownForm, link }: Landing, state: FormState = {}): void {
  sendPage(reply, resetPasswordPage(page, { form: ownForm, email: link.email, ...state }));
}

/** Whoever asked through the tenant API goes back to their application, whose address we lack. */
function showDone({ reply, page, link, door }: Landing, message: Message): void {
  const next = { browser: `/${door.organization.slug}/account`, dashboard: '/dashboard' };
  const continueUrl = link.surface === 'api' ? undefined : next[link.surface];
  sendPage(reply, messagePage(page, { message, continueUrl }));
}
