export * from './browser-sessions.js';
export * from './error-page.js';
export type { SignInRequest } from './flow.entity.js';
export * from './hosted-sign-in.js';
export * from './hosted-sign-in.module.js';
export * from './visit.js';
export { Visits } from './visits.js';
