import { Entity, Index, PrimaryColumn } from 'typeorm';
import { Reference, TimeColumn } from '../../platform/index.js';

/** Spent tokens are kept as long as their session, so that the reuse of any of them is noticed. */
@Entity('refresh_tokens')
export class RefreshToken {
  @PrimaryColumn('text') tokenHash!: string;
  @Index() @Reference('sessions') sessionId!: string;
  @TimeColumn({ nullable: true }) spentAt!: Date | null;
}
