import type { INestApplication } from '@nestjs/common';
import { FirstOperatorService } from '../../app/bootstrap/index.js';
import { LockoutsService, OneTimeTokensService } from '../../authentication/credentials/index.js';
import { EventsService } from '../../core/events/index.js';
import { SYSTEM } from '../../core/routing/index.js';
import {
  ConfigurationService,
  type Organization,
  OrganizationsService,
  TenancyService,
} from '../../core/tenancy/index.js';
import { type User, userEvent, UserHooks, UsersService } from '../../identity/users/index.js';
import { Database, Email, Name, parseInput, Text } from '../../platform/index.js';
import type { Values } from '../command.js';
import { Failure } from '../failure.js';
import type { Terminal } from '../terminal/terminal.js';
import { withServices, withSettings } from './deployment.js';

const RECOVERY_LINK_SECONDS = 3600;

/** The set-up link's own service makes the operator, so both ways obey the same rules. */
const WITH_A_SETUP_LINK = { ADMIN_EMAIL: '', ADMIN_PASSWORD: '' };

class InitInput {
  @Email() email!: string;
  @Text() password!: string;
  @Name({ optional: true }) given_name?: string;
  @Name({ optional: true }) family_name?: string;
}

export async function init(terminal: Terminal, values: Values): Promise<void> {
  const create = async (app: INestApplication, input: InitInput): Promise<User> => {
    const link = await app.get(FirstOperatorService).prepare();
    const token = link && new URL(link).searchParams.get('token');
    if (!token) throw new Failure('There is an operator already. See "doorwell recover".');
    const user = await app.get(FirstOperatorService).setUp(SYSTEM, { ...input, token });
    const names = { givenName: input.given_name, familyName: input.family_name };
    return app
      .get(Database)
      .transaction((tx) => app.get(UsersService).update(tx, SYSTEM, user, names));
  };
  const { id, email } = await withSettings(
    terminal,
    (settings, logger) => {
      const input = parseInput(InitInput, values);
      return withServices(settings, logger, (app) => create(app, input));
    },
    WITH_A_SETUP_LINK,
  );
  terminal.show({ id, email });
}

export function recover(terminal: Terminal): Promise<void> {
  return withSettings(terminal, (settings, logger) =>
    withServices(settings, logger, async (app) => {
      const { super_admin_user_id: id } = await app.get(ConfigurationService).current();
      if (!id) throw new Failure('There is no operator yet. Run "doorwell init".');
      const { organization } = await app.get(TenancyService).builtIn();
      const { email } = await app.get(UsersService).get(organization.id, id);
      await terminal.confirm(`Remove the password, factors, passkeys and sessions of ${email}?`);

      if (!organization.loginMethods.includes('password')) {
        await app.get(OrganizationsService).update(SYSTEM, organization.id, {
          default_login_methods: ['password', ...organization.loginMethods],
        });
        terminal.note('Operators may sign in with a password again.');
      }
      const link = new URL(`${app.get(TenancyService).issuer(organization)}/auth/reset-password`);
      link.searchParams.set('token', await resetCredentials(app, organization, id));
      link.searchParams.set('email', email);
      terminal.show({ email, link: link.href, expires_in: RECOVERY_LINK_SECONDS });
    }),
  );
}

/**
 * The old credentials go now and not when the link is opened, because someone else may hold them.
 * @returns the token that sets a new password
 */
function resetCredentials(
  app: INestApplication,
  organization: Organization,
  userId: string,
): Promise<string> {
  return app.get(Database).transaction(async (tx) => {
    const user = await app.get(UsersService).lock(tx, organization.id, userId);
    await app.get(UserHooks).dropCredentials(tx, user);
    await app.get(LockoutsService).lift(tx, { kind: 'second-factor', userId });
    await app.get(LockoutsService).lift(tx, { kind: 'factor-setup', userId });
    await app.get(EventsService).record(tx, SYSTEM, userEvent('user.recovered', user));
    return app.get(OneTimeTokensService).issue(
      tx,
      { kind: 'browser', organization, appContext: null, visitor: SYSTEM },
      {
        purpose: 'reset_password',
        lifetimeSeconds: RECOVERY_LINK_SECONDS,
        userId,
        email: user.email,
      },
    );
  });
}
