import { Injectable } from '@nestjs/common';
import { UsersService } from '../../identity/users/index.js';
import {
  LockoutsService,
  type PasskeyAssertionInput,
  PasskeyAssertionsService,
  PasswordsService,
  type RequestOptionsView,
} from '../credentials/index.js';
import { AdmissionService } from './admission.service.js';
import { CaptchasService } from './captcha/captchas.service.js';
import { RefusalsService } from './refusals.service.js';
import { assertSignInOpen, type SignInContext } from './sign-in-context.js';
import { passkeyAmr, type SignInResult } from './sign-in-result.js';
import type { LoginInput } from './sign-in.dto.js';
import { invalidCredentials } from './sign-in.errors.js';

/** Passwords and passkeys. A surface passes its context and the visitor's input, and skips no step. */
@Injectable()
export class SignInService {
  constructor(
    private readonly users: UsersService,
    private readonly passwords: PasswordsService,
    private readonly lockouts: LockoutsService,
    private readonly admission: AdmissionService,
    private readonly passkeys: PasskeyAssertionsService,
    private readonly captchas: CaptchasService,
    private readonly refusals: RefusalsService,
  ) {}

  withPassword(context: SignInContext, input: LoginInput): Promise<SignInResult> {
    const attempt = { method: 'password', email: input.email } as const;
    return this.refusals.watch(context, attempt, () => this.tryPassword(context, input));
  }

  async passkeyOptions(context: SignInContext): Promise<RequestOptionsView> {
    assertSignInOpen(context, 'passkey');
    return this.passkeys.options(context);
  }

  async withPasskey(
    context: SignInContext,
    input: PasskeyAssertionInput,
    rememberMe: boolean = false,
  ): Promise<SignInResult> {
    const { user, userVerified } = await this.refusals.watch(context, { method: 'passkey' }, () => {
      assertSignInOpen(context, 'passkey');
      return this.passkeys.verify(context, input);
    });
    const amr = passkeyAmr(userVerified);
    return this.admission.admit(context, { user, method: 'passkey', amr, rememberMe });
  }

  private async tryPassword(context: SignInContext, input: LoginInput): Promise<SignInResult> {
    const { email, password, remember_me } = input;
    assertSignInOpen(context, 'password');
    // Before the password, so that a script can neither try one nor lock an account.
    await this.captchas.assertSolved(context, input.captcha_token);
    const organizationId = context.organization.id;
    const [user, isRight] = await this.passwords.withReservation(organizationId, () => {
      // Not awaited yet, so that it shares a round trip with the look at the lock.
      const finding = this.users.findByEmail(organizationId, email);
      const matches = async (): Promise<boolean> =>
        this.passwords.matches(organizationId, await finding, password);
      const target = { kind: 'password', organizationId, email } as const;
      return Promise.all([finding, this.lockouts.attempt(target, matches)]);
    });
    if (!isRight || !user) {
      await this.refusals.recordFailure(context, user, user ? 'wrong_password' : 'unknown_account');
      throw invalidCredentials({ reason: user ? 'wrong password' : 'no such account' });
    }
    return this.admission.admit(context, {
      user,
      method: 'password',
      amr: ['pwd'],
      rememberMe: remember_me ?? false,
      workspaceId: input.workspace_id,
    });
  }
}
