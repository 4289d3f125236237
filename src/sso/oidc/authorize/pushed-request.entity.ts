import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { Reference, TimeColumn } from '../../../platform/index.js';

@Entity('pushed_requests')
export class PushedRequest {
  @PrimaryColumn('text') uriHash!: string;
  @Reference('clients') clientId!: string;

  /** Sealed, as they may hold an ID token and an email address. */
  @Column('text') parameters!: string;

  @Index() @TimeColumn() expiresAt!: Date;
}
