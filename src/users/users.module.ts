import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { MailLog, MailModule } from '../mail/index.js';
import { TenancyModule } from '../tenancy/index.js';
import { DirectoryController } from './directory.controller.js';
import { Directory } from './directory.js';
import { ProfileController } from './profile.controller.js';
import { UserHooks } from './user-hooks.js';
import { UserLifecycle } from './user-lifecycle.js';
import { Users } from './users.js';

@Module({
  imports: [EventsModule, MailModule, TenancyModule],
  controllers: [DirectoryController, ProfileController],
  providers: [Directory, UserHooks, UserLifecycle, Users],
  exports: [Directory, UserHooks, UserLifecycle, Users],
})
export class UsersModule {
  /** `mail` lies below this module, so it cannot register its own hook. */
  constructor(hooks: UserHooks, mailLog: MailLog) {
    hooks.register({ erase: (tx, user) => mailLog.erase(tx, user) });
  }
}
