import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Route } from '../../../core/routing/index.js';
import { invalidField, parseInput } from '../../../platform/index.js';
import { posted, sendPage } from '../../pages/index.js';
import { EmailVerificationService } from '../links/email-verification.service.js';
import { EmailInput, ResetPasswordInput } from '../links/link.dto.js';
import { MagicLinksService } from '../links/magic-links.service.js';
import { PasswordChangesService } from '../links/password-changes.service.js';
import { confirmLinkPage, type Message, messagePage, resetPasswordPage } from '../views/index.js';
import { HOSTED_PAGE } from './error-page.js';
import { HostedSignInService } from './hosted-sign-in.service.js';
import { type LinkPageRequest, LinkPagesService } from './link-pages.service.js';
import { showSignIn } from './screens.js';
import type { FormState } from './wording.js';

/** Where mailed links land. A GET spends nothing, because mail scanners open links too. */
@Controller(':orgSlug/auth')
export class LinkPagesController {
  constructor(
    private readonly linkPages: LinkPagesService,
    private readonly hosted: HostedSignInService,
    private readonly magicLinks: MagicLinksService,
    private readonly verification: EmailVerificationService,
    private readonly passwordChanges: PasswordChangesService,
  ) {}

  @Get('magic-link')
  @Route({ ...HOSTED_PAGE, summary: "A magic link's page" })
  openMagicLink(@Res() reply: FastifyReply): Promise<void> {
    return this.linkPages.open(reply, 'magicLink', showConfirmation);
  }

  @Post('magic-link')
  @Route({ ...HOSTED_PAGE, summary: 'Sign in with a magic link' })
  redeem(@Res() reply: FastifyReply): Promise<void> {
    const redeem = async (linkPage: LinkPageRequest): Promise<void> => {
      assertRecipient(linkPage);
      const result = await this.magicLinks.redeem(
        linkPage.context,
        linkPage.token,
        linkPage.issuedAt,
      );
      await this.hosted.proceed(linkPage, result);
    };
    return this.linkPages.submit(reply, 'magicLink', redeem, showConfirmation);
  }

  @Get('verify-email')
  @Route({ ...HOSTED_PAGE, summary: "A verification link's page" })
  openVerification(@Res() reply: FastifyReply): Promise<void> {
    return this.linkPages.open(reply, 'verifyEmail', showConfirmation);
  }

  @Post('verify-email')
  @Route({ ...HOSTED_PAGE, summary: 'Verify an address, or confirm a change of address' })
  verify(@Res() reply: FastifyReply): Promise<void> {
    const verify = async (linkPage: LinkPageRequest): Promise<void> => {
      assertRecipient(linkPage);
      const { id, email } = await this.verification.verify(linkPage.issuedAt, linkPage.token);
      if (linkPage.link.purpose === 'change_email') return showDone(linkPage, 'emailChanged');
      const isWaiting = linkPage.flowId && linkPage.context.previousSession?.userId !== id;
      if (isWaiting) showSignIn(linkPage, { notice: 'emailVerified', email });
      else showDone(linkPage, 'emailVerified');
    };
    return this.linkPages.submit(reply, 'verifyEmail', verify, showConfirmation);
  }

  @Get('reset-password')
  @Route({ ...HOSTED_PAGE, summary: "A reset link's page" })
  openReset(@Res() reply: FastifyReply): Promise<void> {
    return this.linkPages.open(reply, 'passwordReset', showReset);
  }

  @Post('reset-password')
  @Route({ ...HOSTED_PAGE, summary: 'Set a new password' })
  reset(@Res() reply: FastifyReply): Promise<void> {
    const reset = async (linkPage: LinkPageRequest): Promise<void> => {
      const { http, link, token } = linkPage;
      const sent = { token, email: link.email, password: posted(http, 'password') };
      await this.passwordChanges.reset(linkPage.issuedAt, parseInput(ResetPasswordInput, sent));
      if (link.surface !== 'browser') return showDone(linkPage, 'passwordReset');
      showSignIn(linkPage, { notice: 'passwordReset', email: link.email });
    };
    return this.linkPages.submit(reply, 'passwordReset', reset, showReset);
  }
}

function isRequestingBrowser({ link, context }: LinkPageRequest): boolean {
  return link.context.browser === context.state?.browser;
}

/** Anywhere else the address has to be typed, which a scanner that presses buttons does not do. */
function assertRecipient(linkPage: LinkPageRequest): void {
  if (isRequestingBrowser(linkPage)) return;
  const { email } = parseInput(EmailInput, linkPage.http.body, true);
  if (email !== linkPage.link.email) throw invalidField('email', "is not the link's recipient");
}

function showConfirmation(linkPage: LinkPageRequest, state: FormState = {}): void {
  const { purpose, email } = linkPage.link;
  const askEmail = !isRequestingBrowser(linkPage);
  const verifies = purpose === 'change_email' ? 'confirmNewEmail' : 'verifyEmail';
  const page = confirmLinkPage(linkPage.page, {
    form: linkPage.ownForm,
    purpose: purpose === 'magic_link' ? 'magicLink' : verifies,
    askEmail,
    email,
    typedEmail: posted(linkPage.http, 'email'),
    signInUrl: state.error && linkPage.url('sign-in'),
    ...state,
  });
  sendPage(linkPage.reply, page);
}

function showReset({ reply, page, ownForm, link }: LinkPageRequest, state: FormState = {}): void {
  sendPage(reply, resetPasswordPage(page, { form: ownForm, email: link.email, ...state }));
}

/** Whoever asked through the tenant API goes back to their application, whose address we lack. */
function showDone({ reply, page, link, context }: LinkPageRequest, message: Message): void {
  const next = { browser: `/${context.organization.slug}/account`, dashboard: '/dashboard' };
  const continueUrl = link.surface === 'api' ? undefined : next[link.surface];
  sendPage(reply, messagePage(page, { message, continueUrl }));
}
