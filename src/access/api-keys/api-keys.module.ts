import { Module } from '@nestjs/common';
import { EventsModule } from '../../core/events/index.js';
import { AuthorizationModule } from '../authorization/index.js';
import { ApiKeyVerifier } from './api-key-verifier.js';
import { ApiKeysController } from './api-keys.controller.js';
import { ApiKeysService } from './api-keys.service.js';

@Module({
  imports: [AuthorizationModule, EventsModule],
  controllers: [ApiKeysController],
  providers: [ApiKeysService, ApiKeyVerifier],
  exports: [ApiKeysService, ApiKeyVerifier],
})
export class ApiKeysModule {}
