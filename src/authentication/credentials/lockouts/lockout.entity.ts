import { Column, Entity, PrimaryColumn } from 'typeorm';
import { TimeColumn, UpdatedAt } from '../../../platform/index.js';

/** Failures in a row. It lives in the database, so it holds across nodes and without Redis. */
@Entity('lockouts')
export class Lockout {
  /** A keyed hash, because the addresses that strangers type are none of our business. */
  @PrimaryColumn('text') counter!: string;

  @Column('integer') failures!: number;
  @TimeColumn({ nullable: true }) lockedUntil!: Date | null;
  @UpdatedAt() updatedAt!: Date;
}
