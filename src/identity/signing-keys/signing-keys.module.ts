import { Module } from '@nestjs/common';
import { JwtModule } from '@nestjs/jwt';
import { EventsModule } from '../../core/events/index.js';
import { TenancyModule } from '../../core/tenancy/index.js';
import { IssuerJwtService } from './issuer-jwt.service.js';
import { KeyRotationService } from './key-rotation.service.js';
import { KeysController } from './keys.controller.js';
import { SigningKeysService } from './signing-keys.service.js';

@Module({
  imports: [EventsModule, TenancyModule, JwtModule.register({})],
  controllers: [KeysController],
  providers: [IssuerJwtService, KeyRotationService, SigningKeysService],
  exports: [IssuerJwtService, SigningKeysService],
})
export class SigningKeysModule {}
