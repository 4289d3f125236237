import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { MailFilesService } from './mail-files.service.js';
import { MailLogService } from './mail-log.service.js';
import { MailPurgeService } from './mail-purge.service.js';
import { MailTransport } from './mail-transport.js';
import { MailController } from './mail.controller.js';
import { Mailer } from './mailer.js';
import { TestMailService } from './test-mail.service.js';

@Module({
  imports: [EventsModule],
  controllers: [MailController],
  providers: [
    Mailer,
    MailFilesService,
    MailLogService,
    MailPurgeService,
    MailTransport,
    TestMailService,
  ],
  exports: [Mailer, MailLogService, MailPurgeService],
})
export class MailModule {}
