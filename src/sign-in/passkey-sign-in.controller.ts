import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { invalidPasskey, PasskeyAssertionInput, RequestOptionsView } from '../credentials/index.js';
import {
  allow,
  CurrentThrottle,
  type Data,
  data,
  either,
  Route,
  Throttle,
} from '../platform/index.js';
import { CurrentTenant, RATE_LIMITS, Tenant, TENANT_API } from '../tenancy/index.js';
import { ApiDoor, type Door } from './door.js';
import { ChallengeView } from './second-factor/second-factor.dto.js';
import { AuthView } from './sign-in.dto.js';
import { ENTRY_REFUSALS, methodNotAllowed } from './sign-in.errors.js';
import { SignIn } from './sign-in.js';
import { TokenSessions } from './token-sessions.js';

@ApiTags('Sign-in')
@Controller(`${TENANT_API}/users/passkey/authenticate`)
export class PasskeySignInController {
  constructor(
    private readonly signIn: SignIn,
    private readonly tokenSessions: TokenSessions,
  ) {}

  @Post('options')
  @Route({
    summary: 'Get the options for navigator.credentials.get()',
    access: allow.applicationPublic,
    limit: 'in-handler',
    returns: data(RequestOptionsView),
    errors: [methodNotAllowed],
  })
  async options(
    @ApiDoor() door: Door,
    @CurrentThrottle() throttle: Throttle,
  ): Promise<Data<RequestOptionsView>> {
    return { data: await this.signIn.passkeyOptions(door, throttle) };
  }

  @Post('verify')
  @Route({
    summary: 'Sign in with a passkey',
    access: allow.applicationPublic,
    limit: RATE_LIMITS.passkey,
    returns: data(either(AuthView, ChallengeView)),
    errors: [invalidPasskey, ...ENTRY_REFUSALS],
  })
  async verify(
    @ApiDoor() door: Door,
    @CurrentTenant() tenant: Tenant,
    @Body() input: PasskeyAssertionInput,
  ): Promise<Data<AuthView | ChallengeView>> {
    const outcome = await this.signIn.withPasskey(door, input);
    return { data: await this.tokenSessions.present(tenant, outcome) };
  }
}
