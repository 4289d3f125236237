import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn } from '../../platform/index.js';

export const API_KEY_PREFIX = 'dw_sk_';

@Entity('api_keys')
export class ApiKey {
  @IdColumn() id!: string;
  @Index() @Reference('applications') applicationId!: string;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('text', { unique: true }) secretHash!: string;

  /** The secret's first characters, by which a person recognises the key. */
  @Column('text') keyPrefix!: string;

  @Column('text', { array: true }) permissions!: string[];
  @TimeColumn({ nullable: true }) lastUsedAt!: Date | null;
  @TimeColumn({ nullable: true }) expiresAt!: Date | null;
  @TimeColumn({ nullable: true }) revokedAt!: Date | null;
  @CreatedAt() createdAt!: Date;

  get isActive(): boolean {
    return !this.revokedAt && (!this.expiresAt || this.expiresAt.getTime() > Date.now());
  }
}

export const apiKeyTag = (id: string): string => `api-key:${id}`;
