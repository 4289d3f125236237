import { type DynamicModule, Module, type Provider } from '@nestjs/common';
import { AccessModule } from './access/index.js';
import { AccountModule, AccountPagesModule, OperatorUsersModule } from './account/index.js';
import { BootstrapModule } from './bootstrap/index.js';
import { ClaimsModule } from './claims/index.js';
import { DashboardFilesModule } from './console/index.js';
import { ImportsModule } from './imports/index.js';
import { FederationModule } from './federation/index.js';
import { InvitationsModule } from './invitations/index.js';
import { LauncherModule } from './launcher/index.js';
import { OidcModule } from './oidc/index.js';
import { type Logger, PlatformModule, type Settings, type Stores } from './platform/index.js';
import { PrivacyModule } from './privacy/index.js';
import { ProvisioningModule } from './provisioning/index.js';
import { HostedSignInModule } from './sign-in/index.js';
import { StatsModule } from './stats/index.js';
import { CorsModule } from './tenancy/index.js';
import { WebhooksModule } from './webhooks/index.js';

/** Modules that are not named here are imported by those that are. */
@Module({
  imports: [
    AccessModule,
    AccountModule,
    AccountPagesModule,
    BootstrapModule,
    ClaimsModule,
    CorsModule,
    DashboardFilesModule,
    FederationModule,
    HostedSignInModule,
    ImportsModule,
    InvitationsModule,
    LauncherModule,
    OidcModule,
    OperatorUsersModule,
    PrivacyModule,
    ProvisioningModule,
    StatsModule,
    WebhooksModule,
  ],
})
export class AppModule {
  static forRoot(
    settings: Settings,
    logger: Logger,
    stores: Stores,
    providers: Provider[] = [],
  ): DynamicModule {
    return {
      module: AppModule,
      global: true,
      imports: [PlatformModule.forRoot(settings, logger, stores)],
      providers,
      exports: providers,
    };
  }
}
