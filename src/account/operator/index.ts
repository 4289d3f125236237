export * from './operator-users.module.js';
