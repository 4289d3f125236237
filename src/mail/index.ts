export { MailLog } from './mail-log.js';
export * from './mail.module.js';
export * from './mailer.js';
export { type MailContent, type RenderedMail, renderMail } from './templates/index.js';
