export * from './admission.js';
export * from './door.js';
export * from './hosted/index.js';
export * from './sign-in.dto.js';
export * from './sign-in.errors.js';
export * from './sign-in.js';
export * from './sign-in.module.js';
