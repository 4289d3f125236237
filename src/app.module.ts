import { type DynamicModule, Module } from '@nestjs/common';
import { AccessModule } from './access/index.js';
import { AccountModule } from './account/index.js';
import { BootstrapModule } from './bootstrap/index.js';
import { OidcModule } from './oidc/index.js';
import { type Logger, PlatformModule, type Settings, type Stores } from './platform/index.js';
import { HostedSignInModule } from './sign-in/index.js';
import { CorsModule } from './tenancy/index.js';
import { WebhooksModule } from './webhooks/index.js';

/** Names the modules that no other imports; they bring in the rest. */
@Module({
  imports: [
    AccessModule,
    AccountModule,
    BootstrapModule,
    CorsModule,
    OidcModule,
    HostedSignInModule,
    WebhooksModule,
  ],
})
export class AppModule {
  static forRoot(settings: Settings, logger: Logger, stores: Stores): DynamicModule {
    return { module: AppModule, imports: [PlatformModule.forRoot(settings, logger, stores)] };
  }
}
