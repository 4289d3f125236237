import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { ApiKeysModule } from '../api-keys/index.js';
import { AuthorizationModule } from '../authorization/index.js';
import { ConsoleModule } from '../console/index.js';
import { OidcModule } from '../oidc/index.js';
import { SessionsModule } from '../sessions/index.js';
import { SignInModule } from '../sign-in/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { AccessGuard } from './access.guard.js';
import { Authenticator } from './authenticator.js';
import { DeletedCredentials } from './deleted-credentials.js';
import { OperatorGate } from './operator-gate.js';
import { AccessTokenStrategy } from './strategies/access-token.strategy.js';
import { ApiKeyStrategy } from './strategies/api-key.strategy.js';
import { DashboardSessionStrategy } from './strategies/dashboard-session.strategy.js';
import { OperatorTokenStrategy } from './strategies/operator-token.strategy.js';
import { TenantGate } from './tenant-gate.js';

@Module({
  imports: [
    ApiKeysModule,
    AuthorizationModule,
    ConsoleModule,
    OidcModule,
    SessionsModule,
    SignInModule,
    TenancyModule,
  ],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    AccessTokenStrategy,
    ApiKeyStrategy,
    Authenticator,
    DashboardSessionStrategy,
    DeletedCredentials,
    OperatorGate,
    OperatorTokenStrategy,
    TenantGate,
  ],
})
export class AccessModule {}
