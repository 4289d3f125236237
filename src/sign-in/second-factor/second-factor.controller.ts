import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { accountLocked, factorNotEnabled } from '../../credentials/index.js';
import { allow, type Data, data, either, MessageView, Route } from '../../platform/index.js';
import { CurrentTenant, RATE_LIMITS, Tenant, TENANT_API } from '../../tenancy/index.js';
import { ApiDoor, type Door } from '../door.js';
import { AuthView } from '../sign-in.dto.js';
import { challengeExpired, ENTRY_REFUSALS, invalidMfaCode } from '../sign-in.errors.js';
import { TokenSessions } from '../token-sessions.js';
import {
  ChallengeCodeInput,
  ChallengeInput,
  ChallengeView,
  CODE_SENT,
} from './second-factor.dto.js';
import { SecondFactor } from './second-factor.js';

const STEP = { access: allow.applicationPublic, limit: RATE_LIMITS.mfa };

@ApiTags('Sign-in')
@Controller(`${TENANT_API}/users/mfa`)
export class SecondFactorController {
  constructor(
    private readonly secondFactor: SecondFactor,
    private readonly tokenSessions: TokenSessions,
  ) {}

  @Post('verify')
  @Route({
    ...STEP,
    summary: 'Answer a challenge with a TOTP, mailed or backup code',
    returns: data(either(AuthView, ChallengeView)),
    errors: [invalidMfaCode, challengeExpired, accountLocked, ...ENTRY_REFUSALS],
  })
  async verify(
    @ApiDoor() door: Door,
    @CurrentTenant() tenant: Tenant,
    @Body() input: ChallengeCodeInput,
  ): Promise<Data<AuthView | ChallengeView>> {
    const outcome = await this.secondFactor.verify(door, input.challenge_token, input.code);
    return { data: await this.tokenSessions.present(tenant, outcome) };
  }

  @Post('resend')
  @Route({
    ...STEP,
    summary: 'Mail a new code for a challenge',
    returns: data(MessageView),
    errors: [challengeExpired, factorNotEnabled],
  })
  async resend(@ApiDoor() door: Door, @Body() input: ChallengeInput): Promise<Data<MessageView>> {
    await this.secondFactor.resendCode(door, input.challenge_token);
    return { data: CODE_SENT };
  }
}
