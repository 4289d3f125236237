import { Injectable } from '@nestjs/common';
import { type User, type UserHook, UserHooks, userTag } from '../../identity/users/index.js';
import type { Transaction } from '../../platform/index.js';

/** They name a subject in text, so no foreign key reaches them. */
export const SUBJECT_TABLES = ['role_assignments', 'team_members', 'subject_attributes'] as const;

/** Takes a deleted user's roles, memberships and attributes out of every application. */
@Injectable()
export class SubjectEraser implements UserHook {
  constructor(hooks: UserHooks) {
    hooks.register(this);
  }

  async erase(tx: Transaction, user: User): Promise<void> {
    for (const table of SUBJECT_TABLES) {
      await tx.execute(`DELETE FROM ${table} WHERE subject = $1`, [user.id]);
    }
    tx.invalidate(userTag(user.id));
  }
}
