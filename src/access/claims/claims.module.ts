import { Module } from '@nestjs/common';
import { EventsModule } from '../../core/events/index.js';
import { UsersModule } from '../../identity/users/index.js';
import { ClaimDefinitionsService } from './claim-definitions.service.js';
import { ClaimValuesController } from './claim-values.controller.js';
import { ClaimValuesService } from './claim-values.service.js';
import { ClaimsController } from './claims.controller.js';
import { OperatorClaimValuesService } from './operator-claim-values.service.js';
import { TokenClaimsService } from './token-claims.service.js';

@Module({
  imports: [EventsModule, UsersModule],
  controllers: [ClaimsController, ClaimValuesController],
  providers: [
    ClaimDefinitionsService,
    ClaimValuesService,
    OperatorClaimValuesService,
    TokenClaimsService,
  ],
  exports: [ClaimDefinitionsService, ClaimValuesService, TokenClaimsService],
})
export class ClaimsModule {}
