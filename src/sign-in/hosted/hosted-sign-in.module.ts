import { Module } from '@nestjs/common';
import { PagesModule } from '../../pages/index.js';
import { SessionsModule } from '../../sessions/index.js';
import { TenancyModule } from '../../tenancy/index.js';
import { SignInModule } from '../sign-in.module.js';
import { BrowserSessions } from './browser-sessions.js';
import { ChallengeCookies } from './challenge-cookies.js';
import { EnrollmentPageController } from './enrollment-page.controller.js';
import { Flows } from './flows.js';
import { HostedSignIn } from './hosted-sign-in.js';
import { Landings } from './landings.js';
import { LinkPagesController } from './link-pages.controller.js';
import { LinkRequestPagesController } from './link-request-pages.controller.js';
import { LinkRequests } from './link-requests.js';
import { SecondFactorPageController } from './second-factor-page.controller.js';
import { SignInPageController } from './sign-in-page.controller.js';
import { SignUpPageController } from './sign-up-page.controller.js';
import { Visits } from './visits.js';

const SERVICES = [BrowserSessions, HostedSignIn, Visits];

@Module({
  imports: [PagesModule, SessionsModule, SignInModule, TenancyModule],
  controllers: [
    EnrollmentPageController,
    LinkPagesController,
    LinkRequestPagesController,
    SecondFactorPageController,
    SignInPageController,
    SignUpPageController,
  ],
  providers: [...SERVICES, ChallengeCookies, Flows, Landings, LinkRequests],
  exports: SERVICES,
})
export class HostedSignInModule {}
