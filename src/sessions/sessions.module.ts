import { Module } from '@nestjs/common';
import { ClaimsModule } from '../claims/index.js';
import { EventsModule } from '../events/index.js';
import { SigningKeysModule } from '../signing-keys/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { AccessTokens } from './access-tokens.js';
import { Grants } from './grants.js';
import { RefreshTokens } from './refresh-tokens.js';
import { Sessions } from './sessions.js';

@Module({
  imports: [ClaimsModule, EventsModule, SigningKeysModule, TenancyModule, UsersModule],
  providers: [AccessTokens, Grants, RefreshTokens, Sessions],
  exports: [AccessTokens, Grants, RefreshTokens, Sessions],
})
export class SessionsModule {}
