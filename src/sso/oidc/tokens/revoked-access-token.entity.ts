import { Entity, Index, PrimaryColumn } from 'typeorm';
import { TimeColumn } from '../../../platform/index.js';

/** An access token that its client has given up, kept until it would have expired. */
@Entity('revoked_access_tokens')
export class RevokedAccessToken {
  @PrimaryColumn('uuid') jti!: string;
  @Index() @TimeColumn() expiresAt!: Date;
}

export const accessTokenTag = (jti: string): string => `access-token:${jti}`;
