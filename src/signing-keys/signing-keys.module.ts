import { Module } from '@nestjs/common';
import { JwtModule } from '@nestjs/jwt';
import { EventsModule } from '../events/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { Jwts } from './jwts.js';
import { KeyRotation } from './key-rotation.js';
import { KeysController } from './keys.controller.js';
import { SigningKeys } from './signing-keys.js';

@Module({
  imports: [EventsModule, TenancyModule, JwtModule.register({})],
  controllers: [KeysController],
  providers: [Jwts, KeyRotation, SigningKeys],
  exports: [Jwts, SigningKeys],
})
export class SigningKeysModule {}
