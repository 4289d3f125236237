export * from './audit-entry.entity.js';
export * from './events.js';
export * from './events.module.js';
export * from './outbox/outbox-message.entity.js';
export * from './outbox/outbox.js';
