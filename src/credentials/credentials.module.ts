import { Module } from '@nestjs/common';
import { TenancyModule } from '../tenancy/index.js';
import { UsersModule } from '../users/index.js';
import { Lockouts } from './lockouts/lockouts.js';
import { PasswordHasher } from './passwords/password-hasher.js';
import { Passwords } from './passwords/passwords.js';

@Module({
  imports: [TenancyModule, UsersModule],
  providers: [Lockouts, PasswordHasher, Passwords],
  exports: [Lockouts, Passwords],
})
export class CredentialsModule {}
