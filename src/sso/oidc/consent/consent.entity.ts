import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, UpdatedAt } from '../../../platform/index.js';

/** All that a user has agreed to let one client do. */
@Entity('consents')
@Index(['userId', 'clientId'], { unique: true })
export class Consent {
  @IdColumn() id!: string;
  @Reference('users') userId!: string;
  @Index() @Reference('clients') clientId!: string;
  @Column('text', { array: true }) scopes!: string[];
  @Column('text', { array: true }) resources!: string[];
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}
