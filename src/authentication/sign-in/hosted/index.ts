export * from './browser-sessions.service.js';
export * from './error-page.js';
export type { SignInRequest } from './flow.entity.js';
export * from './hosted-sign-in.module.js';
export * from './hosted-sign-in.service.js';
export * from './page-request.js';
export { PageRequestsService } from './page-requests.service.js';
export { showSignIn } from './screens.js';
export { WORDING as SIGN_IN_WORDING } from './wording.js';
