import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../../access/authorization/index.js';
import { ClaimsModule } from '../../access/claims/index.js';
import { CredentialsModule } from '../../authentication/credentials/index.js';
import { PagesModule } from '../../authentication/pages/index.js';
import { HostedSignInModule, SignInModule } from '../../authentication/sign-in/index.js';
import { EventsModule } from '../../core/events/index.js';
import { MailModule } from '../../core/mail/index.js';
import { TenancyModule } from '../../core/tenancy/index.js';
import { UsersModule } from '../../identity/users/index.js';
import { AcceptPageController } from './accept-page.controller.js';
import { InvitationAcceptanceService } from './invitation-acceptance.service.js';
import { InvitationMailService } from './invitation-mail.service.js';
import { InvitationOffersService } from './invitation-offers.service.js';
import { InvitationUserData } from './invitation-user-data.js';
import { InvitationsController } from './invitations.controller.js';
import { InvitationsService } from './invitations.service.js';
import { OperatorInvitationsController } from './operator-invitations.controller.js';
import { PendingInvitationsService } from './pending-invitations.service.js';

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
  providers: [
    InvitationUserData,
    InvitationAcceptanceService,
    InvitationMailService,
    InvitationsService,
    InvitationOffersService,
    PendingInvitationsService,
  ],
  exports: [InvitationUserData],
})
export class InvitationsModule {}
