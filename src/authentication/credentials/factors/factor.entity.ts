import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn } from '../../../platform/index.js';

export const FACTOR_TYPES = ['totp', 'email'] as const;
export type FactorType = (typeof FACTOR_TYPES)[number];

export interface TotpParameters {
  algorithm: 'sha1' | 'sha256' | 'sha512';
  digits: number;
  /** In seconds. */
  period: number;
}

@Entity('factors')
@Index(['userId', 'type'], { unique: true })
@Index(['createdAt'], { where: 'verified_at IS NULL' })
export class Factor {
  @IdColumn() id!: string;
  @Reference('users') userId!: string;
  @Column('text') type!: FactorType;
  @Column('text') label!: string;

  /** TOTP: the encrypted key. Email: the keyed hash of the code that confirms it. */
  @Column('text') secret!: string;

  /** Set for an imported TOTP key, which another system may have set up in another way. */
  @Column('jsonb', { nullable: true }) parameters!: TotpParameters | null;

  /** The last TOTP time step that was accepted. Only later ones are. */
  @Column('integer', { default: 0 }) lastStep!: number;

  /** Null while it is being set up, when it counts for nothing. */
  @TimeColumn({ nullable: true }) verifiedAt!: Date | null;

  @TimeColumn({ nullable: true }) lastUsedAt!: Date | null;
  @CreatedAt() createdAt!: Date;
}
