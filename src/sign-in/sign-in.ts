import { Injectable } from '@nestjs/common';
import { Lockouts, Passwords } from '../credentials/index.js';
import { Events } from '../events/index.js';
import { Database } from '../platform/index.js';
import { type User, Users } from '../users/index.js';
import { Admission, type SignedIn } from './admission.js';
import { assertDoorOpen, type Door } from './door.js';
import type { LoginInput } from './sign-in.dto.js';
import { invalidCredentials } from './sign-in.errors.js';

/** The one sign-in service. A surface passes its door and the visitor's input, and skips no step. */
@Injectable()
export class SignIn {
  constructor(
    private readonly database: Database,
    private readonly users: Users,
    private readonly passwords: Passwords,
    private readonly lockouts: Lockouts,
    private readonly admission: Admission,
    private readonly events: Events,
  ) {}

  async withPassword(door: Door, { email, password, remember_me }: LoginInput): Promise<SignedIn> {
    assertDoorOpen(door, 'password');
    const organizationId = door.organization.id;
    const user = await this.users.findByEmail(organizationId, email);
    const isRight = await this.lockouts.attempt({ kind: 'password', organizationId, email }, () =>
      this.passwords.matches(user, password),
    );
    if (!isRight || !user) {
      await this.recordFailure(door, user);
      throw invalidCredentials({ reason: user ? 'wrong password' : 'no such account' });
    }
    return this.admission.admit(door, {
      user,
      method: 'password',
      amr: ['pwd'],
      rememberMe: remember_me ?? false,
    });
  }

  private recordFailure({ visitor, organization, tenant }: Door, user: User | null): Promise<void> {
    return this.database.transaction((tx) =>
      this.events.record(tx, visitor, {
        type: 'user.login_failed',
        organizationId: organization.id,
        applicationId: tenant?.application.id,
        userId: user?.id,
      }),
    );
  }
}
