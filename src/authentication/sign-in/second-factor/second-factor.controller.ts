import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { allow, Route } from '../../../core/routing/index.js';
import {
  AppContext,
  CurrentAppContext,
  RATE_LIMITS,
  TENANT_API,
} from '../../../core/tenancy/index.js';
import { type Data, data, either, MessageView } from '../../../platform/index.js';
import { accountLocked, factorNotEnabled } from '../../credentials/index.js';
import { CurrentSignInContext, type SignInContext } from '../sign-in-context.js';
import { AuthView } from '../sign-in.dto.js';
import { challengeExpired, ENTRY_REFUSALS, invalidMfaCode } from '../sign-in.errors.js';
import { TokenSessionsService } from '../token-sessions.service.js';
import {
  ChallengeCodeInput,
  ChallengeInput,
  ChallengeView,
  CODE_SENT,
} from './second-factor.dto.js';
import { SecondFactorService } from './second-factor.service.js';

const STEP = { access: allow.applicationPublic, limit: RATE_LIMITS.mfa };

@ApiTags('Sign-in')
@Controller(`${TENANT_API}/users/mfa`)
export class SecondFactorController {
  constructor(
    private readonly secondFactor: SecondFactorService,
    private readonly tokenSessions: TokenSessionsService,
  ) {}

  @Post('verify')
  @Route({
    ...STEP,
    summary: 'Answer a challenge with a TOTP, mailed or backup code',
    returns: data(either(AuthView, ChallengeView)),
    errors: [invalidMfaCode, challengeExpired, accountLocked, ...ENTRY_REFUSALS],
  })
  async verify(
    @CurrentSignInContext() context: SignInContext,
    @CurrentAppContext() appContext: AppContext,
    @Body() input: ChallengeCodeInput,
  ): Promise<Data<AuthView | ChallengeView>> {
    const result = await this.secondFactor.verify(context, input.challenge_token, input.code);
    return { data: await this.tokenSessions.present(appContext, result) };
  }

  @Post('resend')
  @Route({
    ...STEP,
    summary: 'Mail a new code for a challenge',
    returns: data(MessageView),
    errors: [challengeExpired, factorNotEnabled],
  })
  async resend(
    @CurrentSignInContext() context: SignInContext,
    @Body() input: ChallengeInput,
  ): Promise<Data<MessageView>> {
    await this.secondFactor.resendCode(context, input.challenge_token);
    return { data: CODE_SENT };
  }
}
