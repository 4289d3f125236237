import { Column, Entity } from 'typeorm';
import { Reference, UpdatedAt } from '../../platform/index.js';

@Entity('passwords')
export class Password {
  @Reference('users', { primary: true }) userId!: string;

  /** In PHC form, which names its algorithm and cost. */
  @Column('text') hash!: string;

  @UpdatedAt() updatedAt!: Date;
}
