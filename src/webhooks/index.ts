export { DeliveryHistory } from './delivery-history.js';
export * from './webhooks.module.js';
