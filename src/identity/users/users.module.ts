import { Module } from '@nestjs/common';
import { EventsModule } from '../../core/events/index.js';
import { MailLogService, MailModule, MailPurgeService } from '../../core/mail/index.js';
import { TenancyModule } from '../../core/tenancy/index.js';
import { BulkUsersService } from './bulk-users.service.js';
import { ProfileController } from './profile.controller.js';
import { UserHooks } from './user-hooks.js';
import { UserLifecycleService } from './user-lifecycle.service.js';
import { DirectoryController } from './user-search.controller.js';
import { UserSearchService } from './user-search.service.js';
import { UsernameController } from './username.controller.js';
import { UsernamesService } from './usernames.service.js';
import { UsersService } from './users.service.js';

@Module({
  imports: [EventsModule, MailModule, TenancyModule],
  controllers: [DirectoryController, ProfileController, UsernameController],
  providers: [
    BulkUsersService,
    UserSearchService,
    UserHooks,
    UserLifecycleService,
    UsernamesService,
    UsersService,
  ],
  exports: [
    BulkUsersService,
    UserSearchService,
    UserHooks,
    UserLifecycleService,
    UsernamesService,
    UsersService,
  ],
})
export class UsersModule {
  /** `mail` lies below this module, so it cannot register its own hook. */
  constructor(hooks: UserHooks, mailLog: MailLogService, mail: MailPurgeService) {
    hooks.register({
      erase: (tx, user) => mailLog.erase(tx, user),
      survey: async (sql, user) => ({ addresses: await mailLog.recipientsOf(sql, user.id) }),
      purge: (tx, user, traces) => mail.eraseRows(tx, user, traces),
    });
  }
}
