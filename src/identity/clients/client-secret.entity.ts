import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn } from '../../platform/index.js';

/** A client may have several in force, so that it can change over with no downtime. */
@Entity('client_secrets')
export class ClientSecret {
  @IdColumn() id!: string;
  @Index() @Reference('clients') clientId!: string;
  @Column('text') secretHash!: string;
  @Column('text', { nullable: true }) label!: string | null;
  @TimeColumn({ nullable: true }) expiresAt!: Date | null;
  @TimeColumn({ nullable: true }) revokedAt!: Date | null;
  @TimeColumn({ nullable: true }) lastUsedAt!: Date | null;
  @CreatedAt() createdAt!: Date;

  get status(): 'active' | 'expired' | 'revoked' {
    if (this.revokedAt) return 'revoked';
    return this.expiresAt && this.expiresAt.getTime() <= Date.now() ? 'expired' : 'active';
  }
}
