import { Column, Entity, type FindOperator, Index, IsNull, MoreThan, Or } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn } from '../../../platform/index.js';

@Entity('role_assignments')
@Index(['subject', 'applicationId'])
@Index(['applicationId', 'scope'])
@Index(['roleId', 'subject', 'scope'], { unique: true })
// Nulls are distinct in the index above, so the global assignment needs one of its own.
@Index(['roleId', 'subject'], { unique: true, where: 'scope IS NULL' })
@Index('role_assignments_listed_idx', ['applicationId', 'createdAt', 'expiresAt'])
@Index('role_assignments_expiring_idx', ['roleId', 'expiresAt'], {
  where: 'expires_at IS NOT NULL',
})
export class Assignment {
  @IdColumn() id!: string;
  @Reference('applications') applicationId!: string;
  @Reference('roles') roleId!: string;

  /** An account's id, or any string of the application's own. */
  @Column('text') subject!: string;

  @Column('text', { nullable: true }) scope!: string | null;
  @TimeColumn({ nullable: true }) expiresAt!: Date | null;
  @CreatedAt() createdAt!: Date;
}

/** An SQL condition. Expired assignments count as absent everywhere. */
export const UNEXPIRED = '(expires_at IS NULL OR expires_at > now())';

/** The same condition, for `expiresAt` in find options. */
export const unexpired = (): FindOperator<Date> =>
  Or(IsNull() as FindOperator<Date>, MoreThan(new Date()));

/** An expiry as a number that can be compared. Never is Infinity. */
export const endOf = (expiresAt: Date | null): number => expiresAt?.getTime() ?? Infinity;

/** Until then an expired assignment is kept, so that an explanation can point to it. */
export const LONG_EXPIRED = `expires_at < now() - interval '30 days'`;

export const subjectTag = (applicationId: string, subject: string): string =>
  `subject:${applicationId}:${subject}`;

/** For a change to more subjects than could be named. */
export const everySubjectTag = (applicationId: string): string => `subjects:${applicationId}`;
