export * from './consents.js';
export * from './delete-account.js';
export * from './factor-setup.js';
export * from './factors.js';
export type { AccountError, AccountNotice, AccountProps, AccountSection } from './frame.js';
export * from './passkeys.js';
export * from './password.js';
export * from './profile.js';
export * from './sessions.js';
