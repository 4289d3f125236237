import { Entity, PrimaryColumn } from 'typeorm';
import { Reference } from '../../../platform/index.js';

@Entity('backup_codes')
export class BackupCode {
  @Reference('users', { primary: true }) userId!: string;
  @PrimaryColumn('text') codeHash!: string;
}
