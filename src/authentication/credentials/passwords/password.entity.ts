import { Column, Entity } from 'typeorm';
import { Reference, UpdatedAt } from '../../../platform/index.js';

@Entity('passwords')
export class Password {
  @Reference('users', { primary: true }) userId!: string;

  /** Argon2id in PHC form; or, until an imported password's first use, a sealed `ForeignHash`. */
  @Column('text') hash!: string;

  @UpdatedAt() updatedAt!: Date;
}
