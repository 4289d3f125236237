import {
  createParamDecorator,
  type ExecutionContext,
  Injectable,
  type PipeTransform,
} from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { IsNull } from 'typeorm';
import { LockoutsService, PasswordsService } from '../../authentication/credentials/index.js';
import { Session, tokenRevoked } from '../../authentication/sessions/index.js';
import { apiContextOf, type SignInContext } from '../../authentication/sign-in/index.js';
import { type User, UsersService } from '../../identity/users/index.js';
import {
  Database,
  defineError,
  invalidField,
  pathParam,
  requestOf,
  type Transaction,
} from '../../platform/index.js';

const RECENT_MINUTES = 15;

export const invalidPassword = defineError(400, 'AUTH_INVALID_PASSWORD', 'The password is wrong.');
export const recentSignInRequired = defineError(
  403,
  'AUTH_RECENT_SIGN_IN_REQUIRED',
  `This needs a sign-in within the last ${RECENT_MINUTES} minutes. Sign in again.`,
);

/** A user's account, and how the one who is managing it got in. */
export interface Account {
  context: SignInContext;
  user: User;
  /** The user's own. Null when a back end or an operator acts for them. */
  session: Pick<Session, 'id' | 'authenticatedAt'> | null;
}

export function hasRecentSignIn({ session }: Account): boolean {
  return !session || Date.now() - session.authenticatedAt.getTime() <= RECENT_MINUTES * 60_000;
}

export function assertRecentSignIn(account: Account): void {
  if (!hasRecentSignIn(account)) throw recentSignInRequired();
}

/** The checks that come before a change to an account. */
@Injectable()
export class AccountService {
  constructor(
    private readonly database: Database,
    private readonly users: UsersService,
    private readonly passwords: PasswordsService,
    private readonly lockouts: LockoutsService,
  ) {}

  /** A user who has no password shows a recent sign-in instead. */
  async assertPassword(
    account: Account,
    password: string | undefined,
    field: string = 'password',
  ): Promise<void> {
    const { user } = account;
    if (!(await this.passwords.isSet(user))) return assertRecentSignIn(account);
    if (password === undefined) throw invalidField(field, 'is required');
    const target = {
      kind: 'password',
      organizationId: user.organizationId,
      email: user.email,
    } as const;
    if (!(await this.lockouts.attempt(target, () => this.passwords.matches(user, password))))
      throw invalidPassword();
  }

  /**
   * Runs `work` under the user's lock. The session is checked again there, or a request that was
   * under way when the owner took the account back could still plant a credential in it.
   */
  change<T>(
    { user, session }: Account,
    work: (tx: Transaction, user: User) => Promise<T>,
  ): Promise<T> {
    return this.database.transaction(async (tx) => {
      const current = await this.users.lock(tx, user.organizationId, user.id);
      if (session && !(await tx.manager.existsBy(Session, { id: session.id, revokedAt: IsNull() })))
        throw tokenRevoked();
      return work(tx, current);
    });
  }
}

@Injectable()
class AccountPipeService implements PipeTransform<FastifyRequest, Promise<Account>> {
  constructor(private readonly users: UsersService) {}

  async transform(request: FastifyRequest): Promise<Account> {
    const context = apiContextOf(request);
    const { caller } = request;
    return {
      context,
      user: await this.users.get(context.organization.id, pathParam(request, 'userId')),
      session:
        caller.kind === 'user'
          ? { id: caller.sessionId, authenticatedAt: caller.authenticatedAt }
          : null,
    };
  }
}

/** Unlike `@Req()`, it takes a pipe. */
export const FromRequest = createParamDecorator((_: unknown, context: ExecutionContext) =>
  requestOf(context),
);

/** The account that `:userId` names on the tenant API. */
export const CurrentAccount = (): ParameterDecorator => FromRequest(AccountPipeService);
