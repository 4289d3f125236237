import { Injectable } from '@nestjs/common';
import {
  type Confirmation,
  type Enrollee,
  factorRequired,
  FactorSetup,
  type FactorType,
  type TotpSetup,
} from '../../credentials/index.js';
import { Database } from '../../platform/index.js';
import { Users } from '../../users/index.js';
import { Admission } from '../admission.js';
import { assertMayEnter, type Door } from '../door.js';
import type { SignedIn } from '../outcome.js';
import { challengeExpired } from '../sign-in.errors.js';
import { type Challenge, Challenges } from './challenges.js';
import { withFactor } from './policy.js';

export type Enrollment = Challenge<'enroll'>;

export interface Enrolled extends SignedIn {
  backupCodes: string[];
}

declare module 'fastify' {
  interface FastifyRequest {
    /** Set by the guard when an enrolment challenge came as the Bearer. */
    enrollment?: Enrollment;
  }
}

/** Sets up a factor in the middle of a sign-in that cannot finish without it. */
@Injectable()
export class ForcedEnrollment {
  constructor(
    private readonly database: Database,
    private readonly users: Users,
    private readonly challenges: Challenges,
    private readonly setup: FactorSetup,
    private readonly admission: Admission,
  ) {}

  find(door: Door, token: string): Promise<Enrollment | undefined> {
    return this.challenges.find(door, 'enroll', token);
  }

  get(door: Door, token: string): Promise<Enrollment> {
    return this.challenges.get(door, 'enroll', token);
  }

  async beginTotp(enrollment: Enrollment, label?: string | null): Promise<TotpSetup> {
    return this.setup.beginTotp(await this.enrollee(enrollment, 'totp'), label);
  }

  async pendingTotp(enrollment: Enrollment, methodId?: string): Promise<TotpSetup | undefined> {
    return this.setup.pendingTotp(await this.enrollee(enrollment, 'totp'), methodId);
  }

  async beginEmail(enrollment: Enrollment): Promise<void> {
    return this.setup.beginEmail(await this.enrollee(enrollment, 'email'));
  }

  async confirm(enrollment: Enrollment, confirmation: Confirmation): Promise<Enrolled> {
    const enrollee = await this.enrollee(enrollment, confirmation.type);
    await this.challenges.takeTry(enrollment);
    const backupCodes = await this.setup.confirm(enrollee, confirmation);
    await this.challenges.spend(this.database, enrollment);

    // Read again, because confirming a mailed code has verified the address.
    const user = await enrollee.change((_, current) => Promise.resolve(current));
    const proof = withFactor({ ...enrollment.proof, user }, confirmation.type);
    const outcome = await this.admission.admit(enrollment.door, proof);
    if (outcome.status !== 'signed-in')
      throw challengeExpired({ reason: 'the factors changed meanwhile' });
    return { ...outcome, backupCodes };
  }

  private async enrollee({ door, proof, step }: Enrollment, type: FactorType): Promise<Enrollee> {
    const { user } = proof;
    await assertMayEnter(door, user, proof.method);
    if (!step.types.includes(type))
      throw factorRequired({
        message: `The organization requires the ${step.types.join(' or ')} factor.`,
      });
    return {
      place: door,
      user,
      change: (work) =>
        this.database.transaction(async (tx) => {
          const current = await this.users.lock(tx, user.organizationId, user.id);
          if (current.credentialsEpoch !== user.credentialsEpoch) throw challengeExpired();
          return work(tx, current);
        }),
    };
  }
}
