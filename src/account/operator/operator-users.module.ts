import { Module } from '@nestjs/common';
import { CredentialsModule } from '../../credentials/index.js';
import { EventsModule } from '../../events/index.js';
import { SessionsModule } from '../../sessions/index.js';
import { SignInModule } from '../../sign-in/index.js';
import { TenancyModule } from '../../tenancy/index.js';
import { UsersModule } from '../../users/index.js';
import { Accounts } from '../account.js';
import { AccountModule } from '../account.module.js';
import { ManagedSessions } from './managed-sessions.js';
import { ManagedUsers } from './managed-users.js';
import { OperatorSessionsController } from './operator-sessions.controller.js';
import { OrganizationUsersController } from './organization-users.controller.js';
import { UserFactorsController } from './user-factors.controller.js';
import { UserStatusController } from './user-status.controller.js';
import { UserStatuses } from './user-statuses.js';
import { OperatorUserController } from './user.controller.js';

@Module({
  imports: [
    AccountModule,
    CredentialsModule,
    EventsModule,
    SessionsModule,
    SignInModule,
    TenancyModule,
    UsersModule,
  ],
  controllers: [
    OperatorSessionsController,
    OperatorUserController,
    OrganizationUsersController,
    UserFactorsController,
    UserStatusController,
  ],
  providers: [Accounts, ManagedSessions, ManagedUsers, UserStatuses],
})
export class OperatorUsersModule {}
