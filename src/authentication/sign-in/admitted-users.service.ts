import { Injectable } from '@nestjs/common';
import { type User, UsersService } from '../../identity/users/index.js';
import { ApiError } from '../../platform/index.js';
import type { Session } from '../sessions/index.js';
import { AdmissionService } from './admission.service.js';
import type { SignInContext } from './sign-in-context.js';

/** Single sign-on: whom a door lets in on the strength of a session that is open already. */
@Injectable()
export class AdmittedUsersService {
  constructor(
    private readonly users: UsersService,
    private readonly admission: AdmissionService,
  ) {}

  /** @returns the session's user, unless today's rules would have them sign in again */
  async at(context: SignInContext, session: Session): Promise<User | undefined> {
    const user = await this.users.find(context.organization.id, session.userId);
    try {
      if (user) await this.admission.assertStillAdmitted(context, user, session);
      return user ?? undefined;
    } catch (refusal) {
      if (refusal instanceof ApiError && refusal.status < 500) return undefined;
      throw refusal;
    }
  }
}
