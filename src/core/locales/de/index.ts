export * from './account.js';
export * from './invitations.js';
export * from './launcher.js';
export * from './mail.js';
export * from './oidc.js';
export * from './pages.js';
export * from './setup.js';
export * from './sign-in.js';
