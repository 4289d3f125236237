import { Entity, Index, PrimaryColumn } from 'typeorm';
import { Reference, TimeColumn } from '../../../platform/index.js';

/** A `private_key_jwt` assertion that has been used, kept until it would be refused as expired. */
@Entity('spent_client_assertions')
export class SpentAssertion {
  @Reference('clients', { primary: true }) clientId!: string;
  @PrimaryColumn('text') jtiHash!: string;
  @Index() @TimeColumn() expiresAt!: Date;
}
