import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, Route } from '../../../core/routing/index.js';
import { AppContext, CurrentAppContext, TENANT_API } from '../../../core/tenancy/index.js';
import {
  alreadyExists,
  CurrentThrottle,
  type Data,
  data,
  either,
  MessageView,
  Throttle,
} from '../../../platform/index.js';
import { CurrentSignInContext, type SignInContext } from '../sign-in-context.js';
import {
  accountDisabled,
  ENTRY_REFUSALS,
  methodNotAllowed,
  registrationDisabled,
} from '../sign-in.errors.js';
import { TokenSessionsService } from '../token-sessions.service.js';
import { EmailVerificationService } from './email-verification.service.js';
import {
  EmailInput,
  LinkTokenInput,
  MagicLinkAuthView,
  MagicLinkChallengeView,
  MagicLinkInput,
  ResetPasswordInput,
} from './link.dto.js';
import * as errors from './link.errors.js';
import { MagicLinksService } from './magic-links.service.js';
import { PasswordChangesService } from './password-changes.service.js';
import { isTicket, SignInTicketsService } from './sign-in-tickets.service.js';

const PUBLIC = { access: allow.applicationPublic, returns: data(MessageView) };
const MAYBE_SENT = { data: { message: 'If this address can use a link, one is on its way.' } };

@ApiTags('Sign-in: mailed links')
@Controller(`${TENANT_API}/users`)
export class LinksController {
  constructor(
    private readonly verification: EmailVerificationService,
    private readonly passwordChanges: PasswordChangesService,
    private readonly magicLinks: MagicLinksService,
    private readonly tickets: SignInTicketsService,
    private readonly tokenSessions: TokenSessionsService,
  ) {}

  @Post('email/resend')
  @Route({ ...PUBLIC, summary: 'Mail a new verification link' })
  async resend(
    @CurrentSignInContext() context: SignInContext,
    @CurrentThrottle() throttle: Throttle,
    @Body() input: EmailInput,
  ): Promise<Data<MessageView>> {
    await this.verification.resend(context, throttle, input.email);
    return MAYBE_SENT;
  }

  @Post('email/verify')
  @Route({
    ...PUBLIC,
    summary: 'Verify an address, or confirm a change of address',
    errors: [errors.invalidVerificationToken, errors.verificationTokenExpired, alreadyExists],
  })
  async verify(
    @CurrentSignInContext() context: SignInContext,
    @Body() input: LinkTokenInput,
  ): Promise<Data<MessageView>> {
    await this.verification.verify(context, input.token);
    return { data: { message: 'The email address is verified.' } };
  }

  @Post('password/forgot')
  @Route({ ...PUBLIC, summary: 'Mail a link that resets the password', errors: [methodNotAllowed] })
  async forgot(
    @CurrentSignInContext() context: SignInContext,
    @CurrentThrottle() throttle: Throttle,
    @Body() input: EmailInput,
  ): Promise<Data<MessageView>> {
    await this.passwordChanges.requestReset(context, throttle, input.email);
    return MAYBE_SENT;
  }

  @Post('password/reset')
  @Route({
    ...PUBLIC,
    summary: 'Set a new password and end all sessions',
    errors: [errors.invalidResetToken, errors.resetTokenExpired, accountDisabled, methodNotAllowed],
  })
  async reset(
    @CurrentSignInContext() context: SignInContext,
    @Body() input: ResetPasswordInput,
  ): Promise<Data<MessageView>> {
    await this.passwordChanges.reset(context, input);
    return { data: { message: 'The password was changed. Sign in with it.' } };
  }

  @Post('magic-link')
  @Route({
    ...PUBLIC,
    summary: 'Mail a link that signs in',
    errors: [errors.magicLinkRateLimited, methodNotAllowed],
  })
  async magicLink(
    @CurrentSignInContext() context: SignInContext,
    @CurrentThrottle() throttle: Throttle,
    @Body() input: MagicLinkInput,
  ): Promise<Data<MessageView>> {
    await this.magicLinks.request(context, throttle, input);
    return MAYBE_SENT;
  }

  @Post('magic-link/verify')
  @Route({
    summary: "Sign in with a magic link's token, or the one that ends a SAML sign-in",
    access: allow.applicationPublic,
    returns: data(either(MagicLinkAuthView, MagicLinkChallengeView)),
    errors: [
      errors.invalidMagicLink,
      errors.magicLinkExpired,
      registrationDisabled,
      ...ENTRY_REFUSALS,
    ],
  })
  async redeem(
    @CurrentSignInContext() context: SignInContext,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: LinkTokenInput,
  ): Promise<Data<MagicLinkAuthView | MagicLinkChallengeView>> {
    const result = isTicket(input.token)
      ? { ...(await this.tickets.redeem(context, input.token)), redirectUrl: null }
      : await this.magicLinks.redeem(context, input.token);
    const view = await this.tokenSessions.present(appContext, result);
    return { data: { ...view, redirect_url: result.redirectUrl } };
  }
}
