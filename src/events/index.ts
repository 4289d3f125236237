export * from './audit-entry.entity.js';
export * from './audit-trail.dto.js';
export * from './audit-trail.js';
export * from './cursor-pager.js';
export * from './events.js';
export * from './events.module.js';
export * from './outbox/outbox-message.entity.js';
export * from './outbox/outbox.js';
