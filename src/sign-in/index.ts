export type { SignedIn } from './admission.js';
export * from './door.js';
export * from './sign-in.dto.js';
export * from './sign-in.errors.js';
export * from './sign-in.js';
export * from './sign-in.module.js';
