import { Column, Entity, Index } from 'typeorm';
import type { SigningAlgorithm } from '../../core/tenancy/index.js';
import { CreatedAt, IdColumn, Reference, TimeColumn } from '../../platform/index.js';

@Entity('signing_keys')
@Index(['organizationId'])
@Index(['organizationId', 'status'], { unique: true, where: `status <> 'retired'` })
export class SigningKey {
  /** Also its `kid`. */
  @IdColumn() id!: string;

  @Reference('organizations') organizationId!: string;
  @Column('text') algorithm!: SigningAlgorithm;

  /** All three are published; only `active` signs. */
  @Column('text') status!: 'next' | 'active' | 'retired';

  /** PKCS #8, encrypted. The public half is derived from it, so it cannot be swapped by itself. */
  @Column('text') privateKey!: string;

  @CreatedAt() createdAt!: Date;
  @TimeColumn({ nullable: true }) retiredAt!: Date | null;
}

export const signingKeysTag = (organizationId: string): string => `signing-keys:${organizationId}`;
