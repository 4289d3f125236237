import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../../../access/authorization/index.js';
import { CredentialsModule } from '../../../authentication/credentials/index.js';
import { PagesModule } from '../../../authentication/pages/index.js';
import { HostedSignInModule, SignInModule } from '../../../authentication/sign-in/index.js';
import { UsersModule } from '../../../identity/users/index.js';
import { FederationModule } from '../../../sso/federation/index.js';
import { OidcModule } from '../../../sso/oidc/index.js';
import { AccountModule } from '../account.module.js';
import { AccountPageController } from './account-page.controller.js';
import { AccountRequestsService } from './account-requests.service.js';
import { AccountSectionsService } from './account-sections.service.js';
import { ConsentsSection } from './sections/consents.section.js';
import { DeleteSection } from './sections/delete.section.js';
import { FactorsSection } from './sections/factors.section.js';
import { IdentitiesSection } from './sections/identities.section.js';
import { PasskeysSection } from './sections/passkeys.section.js';
import { PasswordSection } from './sections/password.section.js';
import { ProfileSection } from './sections/profile.section.js';
import { SessionsSection } from './sections/sessions.section.js';
import { WorkspacesSection } from './sections/workspaces.section.js';

@Module({
  imports: [
    AccountModule,
    AuthorizationModule,
    CredentialsModule,
    FederationModule,
    HostedSignInModule,
    OidcModule,
    PagesModule,
    SignInModule,
    UsersModule,
  ],
  controllers: [AccountPageController],
  providers: [
    AccountSectionsService,
    AccountRequestsService,
    ConsentsSection,
    DeleteSection,
    FactorsSection,
    IdentitiesSection,
    PasskeysSection,
    PasswordSection,
    ProfileSection,
    SessionsSection,
    WorkspacesSection,
  ],
})
export class AccountPagesModule {}
