export { MailLog } from './mail-log.js';
export * from './mail.module.js';
export * from './mailer.js';
export type { MailContent } from './templates/index.js';
