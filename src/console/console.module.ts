import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../authorization/index.js';
import { SessionsModule } from '../sessions/index.js';
import { SignInModule } from '../sign-in/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { BrandingPreviewController } from './branding-preview.controller.js';
import { Csrf } from './csrf.js';
import { DashboardMfaController } from './dashboard-mfa.controller.js';
import { DashboardSessionController } from './dashboard-session.controller.js';
import { DashboardSessions } from './dashboard-sessions.js';
import { RootController } from './root.controller.js';

@Module({
  imports: [AuthorizationModule, SessionsModule, SignInModule, TenancyModule, UsersModule],
  controllers: [
    BrandingPreviewController,
    DashboardMfaController,
    DashboardSessionController,
    RootController,
  ],
  providers: [Csrf, DashboardSessions],
  exports: [Csrf, DashboardSessions],
})
export class ConsoleModule {}
