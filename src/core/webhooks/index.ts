export { DeliveryHistoryService } from './delivery-history.service.js';
export { WEBHOOK_EVENTS } from './public-events.js';
export * from './webhooks.module.js';
