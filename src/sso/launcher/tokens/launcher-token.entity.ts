import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { Reference, TimeColumn } from '../../../platform/index.js';

/** A token that we issued. An app can encrypt one that looks the same, but it has no row here. */
@Entity('launcher_tokens')
export class LauncherToken {
  @PrimaryColumn('text') tokenHash!: string;
  @Index() @Reference('sso_clients') ssoClientId!: string;
  @Index() @Reference('users') userId!: string;
  @Index() @Reference('sessions') sessionId!: string;

  /** Of the client's secret at the time. The token lives only while that secret is in use. */
  @Column('text') secretHash!: string;

  @Index() @TimeColumn() expiresAt!: Date;
}
