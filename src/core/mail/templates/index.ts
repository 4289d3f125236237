export type { MailContent } from './content.js';
export { type MailContext, type RenderedMail, renderMail } from './render-mail.js';
