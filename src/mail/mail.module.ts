import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { MailFiles } from './mail-files.js';
import { MailLog } from './mail-log.js';
import { MailTransport } from './mail-transport.js';
import { MailController } from './mail.controller.js';
import { Mailer } from './mailer.js';
import { TestMail } from './test-mail.js';

@Module({
  imports: [EventsModule],
  controllers: [MailController],
  providers: [Mailer, MailFiles, MailLog, MailTransport, TestMail],
  exports: [Mailer, MailLog],
})
export class MailModule {}
