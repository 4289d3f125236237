import { Module } from '@nestjs/common';
import { AuthorizationModule } from '../authorization/index.js';
import { ClaimsModule } from '../claims/index.js';
import { ClientsModule } from '../clients/index.js';
import { CredentialsModule } from '../credentials/index.js';
import { EventsModule } from '../events/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { Downloads } from './exports/downloads.js';
import { ExportController } from './exports/export.controller.js';
import { ManifestExport } from './exports/manifest-export.js';
import { Records } from './exports/records.js';
import { ImportController } from './import.controller.js';
import { Importer } from './importer.js';
import { SECTION_PROVIDERS } from './sections/index.js';

@Module({
  imports: [
    AuthorizationModule,
    ClaimsModule,
    ClientsModule,
    CredentialsModule,
    EventsModule,
    TenancyModule,
    UsersModule,
  ],
  controllers: [ImportController, ExportController],
  providers: [...SECTION_PROVIDERS, Downloads, Importer, ManifestExport, Records],
})
export class ProvisioningModule {}
