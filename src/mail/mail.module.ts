import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { MailTransport } from './mail-transport.js';
import { Mailer } from './mailer.js';

@Module({
  imports: [EventsModule],
  providers: [Mailer, MailTransport],
  exports: [Mailer],
})
export class MailModule {}
