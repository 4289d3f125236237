export { DeliveryHistoryService } from './delivery-history.service.js';
export { WEBHOOK_EVENTS } from './event-catalog.js';
export * from './webhooks.module.js';
