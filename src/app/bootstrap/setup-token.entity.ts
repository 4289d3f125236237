import { Entity, PrimaryColumn } from 'typeorm';
import { TimeColumn } from '../../platform/index.js';

/** The secret in a set-up link. Each start prints its own, and the first one used voids them all. */
@Entity('setup_tokens')
export class SetupToken {
  @PrimaryColumn('text') tokenHash!: string;
  @TimeColumn() expiresAt!: Date;
}
