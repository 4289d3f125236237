import { Flag, Id, Json, NestedList, Text, TextList } from '../../platform/index.js';
import { PermissionName, PermissionNames, Scope, SubjectId } from '../fields.js';

class Question {
  @SubjectId() user_id!: string;
  @Scope() scope?: string | null;
  @Json({ optional: true, nullable: true }) resource?: object | null;
  @Json({ optional: true, nullable: true }) context?: object | null;
}

export class CheckInput extends Question {
  @PermissionName() permission!: string;
}

export class BulkCheckInput extends Question {
  @PermissionNames({ max: 50 }) permissions!: string[];
}

export class CheckView {
  @Flag() allowed!: boolean;
  @Text() permission!: string;
  @Flag({ description: "The user's roles came from a cache, which is never stale." })
  cached!: boolean;
}

export class BulkCheckView {
  @Text() user_id!: string;
  @Json({ values: { type: 'boolean' } }) results!: Record<string, boolean>;
}

class RoleNameView {
  @Id() id!: string;
  @Text() name!: string;
  @Text() display_name!: string;
}

export class ComputedPermissionsView {
  @Text() user_id!: string;
  @Text({ nullable: true }) scope!: string | null;
  @TextList() permissions!: string[];
  @NestedList(RoleNameView) roles!: RoleNameView[];
  @TextList() role_names!: string[];
}
