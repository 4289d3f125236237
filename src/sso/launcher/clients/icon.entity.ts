import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { Reference } from '../../../platform/index.js';

@Entity('sso_client_icons')
export class Icon {
  /** Random, and new with each upload, so that browsers may keep an icon for good. */
  @PrimaryColumn('text') name!: string;

  @Index({ unique: true }) @Reference('sso_clients') ssoClientId!: string;
  @Column('text') mediaType!: string;
  @Column('bytea') bytes!: Buffer;
}

export const ICONS_PATH = 'apps/icons';
