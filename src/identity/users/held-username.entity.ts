import { Column, Entity, Index } from 'typeorm';
import { Reference } from '../../platform/index.js';

/**
 * Keeps `users.username` unique. An index on `users` would have to read every row before it held,
 * and PostgreSQL's idea of case depends on its locale.
 */
@Entity('usernames')
@Index(['organizationId', 'key'], { unique: true })
export class HeldUsername {
  @Reference('users', { primary: true }) userId!: string;
  @Reference('organizations') organizationId!: string;

  /** As `usernameKey` spells it. */
  @Column('text') key!: string;
}
