import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../authorization/index.js';
import { ClaimsModule } from '../claims/index.js';
import { CredentialsModule } from '../credentials/index.js';
import { EventsModule } from '../events/index.js';
import { MailModule } from '../mail/index.js';
import { PagesModule } from '../pages/index.js';
import { HostedSignInModule, SignInModule } from '../sign-in/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { AcceptPageController } from './accept-page.controller.js';
import { Acceptance } from './acceptance.js';
import { InvitationMail } from './invitation-mail.js';
import { InvitationsController } from './invitations.controller.js';
import { Inviting } from './inviting.js';
import { Offers } from './offers.js';
import { OperatorInvitationsController } from './operator-invitations.controller.js';
import { PendingInvitations } from './pending-invitations.js';

@Module({
  imports: [
    AuthorizationModule,
    ClaimsModule,
    CredentialsModule,
    EventsModule,
    HostedSignInModule,
    MailModule,
    PagesModule,
    SignInModule,
    TenancyModule,
    UsersModule,
  ],
  controllers: [AcceptPageController, InvitationsController, OperatorInvitationsController],
  providers: [Acceptance, InvitationMail, Inviting, Offers, PendingInvitations],
})
export class InvitationsModule {}
