import { Choice, Email, type Format, isUuid, PageQuery, Text } from '../../platform/index.js';
import { UserView, userView } from './user.dto.js';
import { type User, USER_STATUSES, type UserStatus } from './user.entity.js';
import { Username } from './username.js';

const MAX_IDS = 100;

export const splitIds = (text: string): string[] => text.split(',').map((id) => id.trim());

const ID_LIST: Format = {
  test: (text) => splitIds(text).length <= MAX_IDS && splitIds(text).every(isUuid),
  expected: `at most ${MAX_IDS} UUIDs, separated by commas`,
};

export class DirectoryQuery extends PageQuery {
  @Text({
    optional: true,
    max: 255,
    description: 'Part of the email, username or a name, in any case.',
  })
  search?: string;
  @Email({ optional: true }) email?: string;
  @Username({ optional: true, description: 'The whole username, in any case.' }) username?: string;
  @Text({ optional: true, max: 255 }) external_id?: string;
  @Text({ optional: true, format: ID_LIST, description: 'Comma-separated.' }) ids?: string;
  @Choice(USER_STATUSES, { optional: true }) status?: UserStatus;
}

export class StatusChangeInput {
  @Text({ optional: true, nullable: true, max: 500, description: 'For the audit log.' })
  reason?: string | null;
}

export class ListedUserView extends UserView {
  @Choice(USER_STATUSES) status!: UserStatus;
  @Text({ nullable: true }) external_id!: string | null;
}

export function listedUserView(user: User): ListedUserView {
  return { ...userView(user), status: user.status, external_id: user.externalId };
}
