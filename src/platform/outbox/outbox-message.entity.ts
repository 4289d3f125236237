import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, TimeColumn } from '../database/index.js';

/** Work that a commit has promised. The row stays until the work is done or given up. */
@Entity('outbox')
@Index(['lane', 'dueAt'])
@Index(['lane'], { where: 'lease IS NOT NULL' })
export class OutboxMessage {
  @IdColumn() id!: string;
  @Column('text') topic!: string;

  /** Only a few messages of one lane run at a time, so a slow receiver holds up its lane alone. */
  @Column('text') lane!: string;

  @Column('jsonb') payload!: object;

  /** Whose personal data the payload holds, if anyone's. */
  @Column('text', { nullable: true }) userId!: string | null;

  @Column('integer', { default: 0 }) attempts!: number;

  /** When to run it; while it is leased, when to assume that its holder has died. */
  @TimeColumn() dueAt!: Date;

  @Column('uuid', { nullable: true }) lease!: string | null;
  @CreatedAt() createdAt!: Date;
}
