import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { ProfileController } from './profile.controller.js';
import { UserHooks } from './user-hooks.js';
import { Users } from './users.js';

@Module({
  imports: [EventsModule],
  controllers: [ProfileController],
  providers: [UserHooks, Users],
  exports: [UserHooks, Users],
})
export class UsersModule {}
