import { Module } from '@nestjs/common';
import { ClaimsModule } from '../../access/claims/index.js';
import { CredentialsModule } from '../../authentication/credentials/index.js';
import { PagesModule } from '../../authentication/pages/index.js';
import { HostedSignInModule } from '../../authentication/sign-in/index.js';
import { EventsModule } from '../../core/events/index.js';
import { MailModule } from '../../core/mail/index.js';
import { TenancyModule } from '../../core/tenancy/index.js';
import { WebhooksModule } from '../../core/webhooks/index.js';
import { UsersModule } from '../../identity/users/index.js';
import { FederationModule } from '../../sso/federation/index.js';
import { DataExportController } from './export/data-export.controller.js';
import { DataExportService } from './export/data-export.service.js';
import { DownloadController } from './export/download.controller.js';
import { OperatorPrivacyController } from './operator-privacy.controller.js';
import { MailLeftoversService } from './purge/mail-leftovers.service.js';
import { PurgeService } from './purge/purge.service.js';
import { SignInLeftoversService } from './purge/sign-in-leftovers.service.js';

@Module({
  imports: [
    ClaimsModule,
    CredentialsModule,
    EventsModule,
    FederationModule,
    HostedSignInModule,
    MailModule,
    PagesModule,
    TenancyModule,
    UsersModule,
    WebhooksModule,
  ],
  controllers: [DataExportController, DownloadController, OperatorPrivacyController],
  providers: [DataExportService, MailLeftoversService, PurgeService, SignInLeftoversService],
})
export class PrivacyModule {}
