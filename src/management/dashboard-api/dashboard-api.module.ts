import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../../access/authorization/index.js';
import { SessionsModule } from '../../authentication/sessions/index.js';
import { SignInModule } from '../../authentication/sign-in/index.js';
import { TenancyModule } from '../../core/tenancy/index.js';
import { UsersModule } from '../../identity/users/index.js';
import { BrandingPreviewController } from './branding-preview.controller.js';
import { CsrfService } from './csrf.service.js';
import { DashboardMfaController } from './dashboard-mfa.controller.js';
import { DashboardSessionController } from './dashboard-session.controller.js';
import { DashboardSessionsService } from './dashboard-sessions.service.js';
import { RootController } from './root.controller.js';

@Module({
  imports: [AuthorizationModule, SessionsModule, SignInModule, TenancyModule, UsersModule],
  controllers: [
    BrandingPreviewController,
    DashboardMfaController,
    DashboardSessionController,
    RootController,
  ],
  providers: [CsrfService, DashboardSessionsService],
  exports: [CsrfService, DashboardSessionsService],
})
export class DashboardApiModule {}
