import { Injectable } from '@nestjs/common';
import { Database, invalidField, type Transaction } from '../../platform/index.js';
import { type User, UserHooks } from '../../users/index.js';
import { PasswordHasher } from './password-hasher.js';
import { PASSWORD_PROBLEMS, passwordProblem } from './password-policy.js';
import { Password } from './password.entity.js';

const NOBODY = '00000000-0000-0000-0000-000000000000';

@Injectable()
export class Passwords {
  constructor(
    private readonly database: Database,
    private readonly hasher: PasswordHasher,
    hooks: UserHooks,
  ) {
    hooks.register({ dropCredentials: (tx, user) => this.remove(tx, user) });
  }

  /** Applies the policy and hashes. It is slow, so call it before the transaction. */
  async hashNew(password: string, email: string, field: string = 'password'): Promise<string> {
    const problem = passwordProblem(password, email);
    if (problem) throw invalidField(field, PASSWORD_PROBLEMS[problem]);
    return this.hasher.hash(password);
  }

  async store(tx: Transaction, user: User, hash: string): Promise<void> {
    await tx.manager.upsert(Password, { userId: user.id, hash, updatedAt: new Date() }, ['userId']);
  }

  /** @returns whether the user had one */
  async remove(tx: Transaction, user: User): Promise<boolean> {
    return Boolean((await tx.manager.delete(Password, { userId: user.id })).affected);
  }

  isSet(user: User): Promise<boolean> {
    return this.database.manager.existsBy(Password, { userId: user.id });
  }

  /** Does the same work whether or not there is a user, and whether or not they have a password. */
  async matches(user: User | null, password: string): Promise<boolean> {
    const stored = await this.database.manager.findOneBy(Password, { userId: user?.id ?? NOBODY });
    return this.hasher.verify(stored?.hash, password);
  }
}
