import { Module } from '@nestjs/common';
import { ClientsModule } from '../clients/index.js';

@Module({ imports: [ClientsModule] })
export class OidcModule {}
