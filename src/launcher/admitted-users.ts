import { Injectable } from '@nestjs/common';
import { ApiError } from '../platform/index.js';
import type { Session } from '../sessions/index.js';
import { Admission, type Door } from '../sign-in/index.js';
import { type User, Users } from '../users/index.js';

@Injectable()
export class AdmittedUsers {
  constructor(
    private readonly users: Users,
    private readonly admission: Admission,
  ) {}

  /** @returns the session's user, unless today's rules would have them sign in again */
  async at(door: Door, session: Session): Promise<User | undefined> {
    const user = await this.users.find(door.organization.id, session.userId);
    try {
      if (user) await this.admission.assertStillAdmitted(door, user, session);
      return user ?? undefined;
    } catch (refusal) {
      if (refusal instanceof ApiError && refusal.status < 500) return undefined;
      throw refusal;
    }
  }
}
