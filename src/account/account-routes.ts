import { accountLocked } from '../credentials/index.js';
import { allow } from '../platform/index.js';
import { invalidPassword, recentSignInRequired } from './account.js';

export const READ = allow.selfOrKey('accounts:read', { operator: 'user:read' });
export const MANAGE = allow.selfOrKey('accounts:manage', { operator: 'user:update' });

export const PASSWORD_REFUSALS = [invalidPassword, accountLocked, recentSignInRequired];
