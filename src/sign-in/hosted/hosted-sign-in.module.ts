import { Module } from '@nestjs/common';
import { PagesModule } from '../../pages/index.js';
import { SessionsModule } from '../../sessions/index.js';
import { TenancyModule } from '../../tenancy/index.js';
import { SignInModule } from '../sign-in.module.js';
import { BrowserSessions } from './browser-sessions.js';
import { HostedSignIn } from './hosted-sign-in.js';
import { SignInPageController } from './sign-in-page.controller.js';

@Module({
  imports: [PagesModule, SessionsModule, SignInModule, TenancyModule],
  controllers: [SignInPageController],
  providers: [BrowserSessions, HostedSignIn],
  exports: [BrowserSessions, HostedSignIn],
})
export class HostedSignInModule {}
