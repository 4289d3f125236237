import { Module } from '@nestjs/common';
import { CredentialsModule } from '../credentials/index.js';
import { EventsModule } from '../events/index.js';
import { SessionsModule } from '../sessions/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { Admission } from './admission.js';
import { Registration } from './registration.js';
import { SignInController } from './sign-in.controller.js';
import { SignIn } from './sign-in.js';
import { TokenSessions } from './token-sessions.js';

@Module({
  imports: [CredentialsModule, EventsModule, SessionsModule, TenancyModule, UsersModule],
  controllers: [SignInController],
  providers: [Admission, Registration, SignIn, TokenSessions],
  exports: [Admission, SignIn],
})
export class SignInModule {}
