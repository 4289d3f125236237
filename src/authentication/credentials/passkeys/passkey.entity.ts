import { Column, Entity, Index } from 'typeorm';
import { CreatedAt, IdColumn, Reference, TimeColumn, UpdatedAt } from '../../../platform/index.js';

@Entity('passkeys')
@Index(['organizationId', 'credentialId'], { unique: true })
export class Passkey {
  @IdColumn() id!: string;
  @Index() @Reference('users') userId!: string;
  @Reference('organizations') organizationId!: string;

  /** The domain that it was made for, and alone works on. */
  @Column('text') rpId!: string;

  /** Base64url, as is the COSE key below. */
  @Column('text') credentialId!: string;
  @Column('text') publicKey!: string;

  /** The authenticator's signature counter: 32 bits unsigned, so `pg` returns it as text. */
  @Column('bigint') signCount!: string;

  @Column('text', { nullable: true }) name!: string | null;
  @TimeColumn({ nullable: true }) lastUsedAt!: Date | null;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}
