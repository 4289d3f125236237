export { AttemptFailure } from './attempt-failure.js';
export * from './outbox-message.entity.js';
export * from './outbox.module.js';
export * from './outbox.service.js';
export * from './index-builder.js';
