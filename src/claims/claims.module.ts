import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { UsersModule } from '../users/index.js';
import { ClaimDefinitions } from './claim-definitions.js';
import { ClaimValuesController } from './claim-values.controller.js';
import { ClaimValues } from './claim-values.js';
import { ClaimsController } from './claims.controller.js';
import { OperatorClaimValues } from './operator-claim-values.js';
import { TokenClaims } from './token-claims.js';

@Module({
  imports: [EventsModule, UsersModule],
  controllers: [ClaimsController, ClaimValuesController],
  providers: [ClaimDefinitions, ClaimValues, OperatorClaimValues, TokenClaims],
  exports: [ClaimDefinitions, ClaimValues, TokenClaims],
})
export class ClaimsModule {}
