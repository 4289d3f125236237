import { Column, Entity, Index } from 'typeorm';
import { Reference, TimeColumn } from '../../../platform/index.js';

/** A sign-in that waits for a second factor's code. The app is never told its challenge. */
@Entity('launcher_pending_codes')
export class PendingCode {
  @Reference('users', { primary: true }) userId!: string;
  @Reference('sso_clients', { primary: true }) ssoClientId!: string;
  @Column('text') sealedChallenge!: string;
  @Index() @TimeColumn() expiresAt!: Date;
}
