import { Flag, Id, Json, Name, Text, Time, WebUrl } from '../../platform/index.js';
import type { User } from './user.entity.js';
import { Username } from './username.js';

export const MAX_METADATA_KILOBYTES = 16;

export function Metadata(): PropertyDecorator {
  return Json({
    optional: true,
    nullable: true,
    maxKilobytes: MAX_METADATA_KILOBYTES,
    description: 'Users can edit it: never decide access by it.',
  });
}

export class UpdateProfileInput {
  @Name({ optional: true }) name?: string;
  @WebUrl({ optional: true, nullable: true }) avatar_url?: string | null;
  @Metadata() metadata?: object | null;
}

export class UsernameInput {
  @Username({ nullable: true, description: 'Null removes it.' }) username!: string | null;
}

export class UserView {
  @Id() id!: string;
  @Text() email!: string;
  @Text({ nullable: true }) username!: string | null;
  @Text({ nullable: true }) name!: string | null;
  @Text({ nullable: true }) avatar_url!: string | null;
  @Flag() email_verified!: boolean;
  @Time({ nullable: true }) email_verified_at!: Date | null;
  @Json({ nullable: true }) metadata!: object | null;
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
}

export function userView(user: User): UserView {
  return {
    id: user.id,
    email: user.email,
    username: user.username,
    name: user.displayName,
    avatar_url: user.picture,
    email_verified: user.emailVerifiedAt !== null,
    email_verified_at: user.emailVerifiedAt,
    metadata: user.metadata,
    created_at: user.createdAt,
    updated_at: user.updatedAt,
  };
}
