import { Column, Entity, PrimaryColumn } from 'typeorm';
import { CreatedAt } from '../columns.js';

/** One commit that made cached data stale. */
@Entity('changes')
export class Change {
  @PrimaryColumn('bigint')
  number!: string;

  /** Random. After a restore the same number is used again, but never the same stamp. */
  @Column('uuid')
  stamp!: string;

  @Column('text', { array: true })
  tags!: string[];

  @CreatedAt()
  createdAt!: Date;
}

/** One row. Its lock makes changes commit in the order of their numbers; a sequence would not. */
@Entity('change_counter')
export class ChangeCounter {
  @PrimaryColumn('boolean', { default: true })
  id!: boolean;

  @Column('bigint')
  number!: string;
}
