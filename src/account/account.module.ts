import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/index.js';
import { EventsModule } from '../events/index.js';
import { SessionsModule } from '../sessions/index.js';
import { SignInModule } from '../sign-in/index.js';
import { UsersModule } from '../users/index.js';
import { Accounts } from './account.js';
import { AccountFactors } from './factors/account-factors.js';
import { FactorSetupController } from './factors/factor-setup.controller.js';
import { FactorsController } from './factors/factors.controller.js';
import { AccountPasskeys } from './passkeys/account-passkeys.js';
import { PasskeysController } from './passkeys/passkeys.controller.js';
import { AccountSessionsController } from './sessions/account-sessions.controller.js';
import { AccountSessions } from './sessions/account-sessions.js';
import { AccountSettingsController } from './settings/account-settings.controller.js';
import { AccountSettings } from './settings/account-settings.js';

const SERVICES = [AccountFactors, AccountPasskeys, Accounts, AccountSessions, AccountSettings];

@Module({
  imports: [CredentialsModule, EventsModule, SessionsModule, SignInModule, UsersModule],
  controllers: [
    AccountSessionsController,
    AccountSettingsController,
    FactorsController,
    FactorSetupController,
    PasskeysController,
  ],
  providers: SERVICES,
  exports: SERVICES,
})
export class AccountModule {}
