import { Module } from '@nestjs/common';
import { EventsModule } from '../events/index.js';
import { Courier } from './courier.js';
import { DeliveryHistory } from './delivery-history.js';
import { Dispatcher } from './dispatcher.js';
import { WebhooksController } from './webhooks.controller.js';
import { Webhooks } from './webhooks.js';

@Module({
  imports: [EventsModule],
  controllers: [WebhooksController],
  providers: [Courier, DeliveryHistory, Dispatcher, Webhooks],
  exports: [DeliveryHistory],
})
export class WebhooksModule {}
