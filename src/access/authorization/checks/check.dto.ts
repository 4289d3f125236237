import {
  Choice,
  Flag,
  Id,
  Integer,
  Json,
  NestedList,
  Text,
  TextList,
  Time,
} from '../../../platform/index.js';
import { ScopeQuery } from '../assignments/assignment.dto.js';
import { type Barrier, BARRIERS, type Decision, type HeldRole, REASONS } from '../decision.js';
import { PermissionName, PermissionNames, Scope, SubjectId } from '../fields.js';
import { RoleNameView } from '../roles/role.dto.js';

type Facts = Record<string, unknown> | null;

class Circumstances {
  @SubjectId() user_id!: string;
  @Scope() scope?: string | null;
  @Json({ optional: true, nullable: true }) resource?: Facts;
  @Json({ optional: true, nullable: true }) context?: Facts;
}

export class CheckInput extends Circumstances {
  @PermissionName() permission!: string;
}

export class BulkCheckInput extends Circumstances {
  @PermissionNames({ max: 50 }) permissions!: string[];
}

export class ScopesQuery {
  @SubjectId() user_id!: string;
  @PermissionName() permission!: string;
}

export class PermissionsQuery extends ScopeQuery {
  @Flag({ optional: true, description: 'The union over every scope. It goes without `scope`.' })
  all_scopes?: boolean;
}

class ResourceInput {
  @Text({ min: 1, max: 255, description: 'Policies read it as `resource.id`.' }) id!: string;
  @Scope() scope?: string | null;
  @Json({ optional: true, nullable: true }) attributes?: Facts;
}

export class FilterInput extends ScopesQuery {
  @Json({ optional: true, nullable: true }) context?: Facts;
  @NestedList(ResourceInput, { min: 1, max: 1000 }) resources!: ResourceInput[];
}

class Answer {
  @Flag() allowed!: boolean;
  @Text() permission!: string;
}

export class CheckView extends Answer {
  @Flag({ description: "The user's roles came from a cache, which is never stale." })
  cached!: boolean;
  @Flag({ optional: true, description: 'Present if any policy ran.' }) abac_evaluated?: true;
  @Integer({ optional: true, description: 'How many policies ran.' }) policies_checked?: number;
}

export class BulkCheckView {
  @Text() user_id!: string;
  @Json({ values: { type: 'boolean' } }) results!: Record<string, boolean>;
}

export class GrantView {
  @Id() role_id!: string;
  @Text() role_name!: string;
  @Text({ description: 'As the role has it, so perhaps a wildcard.' }) permission!: string;
  @Id({ nullable: true }) team_id!: string | null;
  @Id({ nullable: true }) group_id!: string | null;
  @Text({ nullable: true }) scope!: string | null;
  @Time({ nullable: true }) expires_at!: Date | null;
}

class NearMissView extends GrantView {
  @Choice(['expired', 'other_scope', ...BARRIERS]) why!: 'expired' | 'other_scope' | Barrier;
}

class PolicyOutcomeView {
  @Id() id!: string;
  @Text() name!: string;
  @Flag() passed!: boolean;
  @TextList() missing_attributes!: string[];
}

export class ExplanationView extends Answer {
  @Choice(REASONS) reason!: Decision['reason'];
  @NestedList(GrantView) grants!: GrantView[];
  @NestedList(NearMissView) near_misses!: NearMissView[];
  @NestedList(PolicyOutcomeView, { description: 'Those that ran, in order.' })
  policies!: PolicyOutcomeView[];
}

export class ScopesView {
  @Flag({ description: 'The user holds the permission in every scope.' }) global!: boolean;
  @TextList() scopes!: string[];
  @Flag({ description: 'Policies may still deny it for some resources.' }) conditional!: boolean;
}

export class FilterView {
  @TextList() allowed_ids!: string[];
}

export class ComputedPermissionsView {
  @Text() user_id!: string;
  @Text({ nullable: true }) scope!: string | null;
  @TextList() permissions!: string[];
  @NestedList(RoleNameView) roles!: RoleNameView[];
  @TextList() role_names!: string[];
}

export function grantView(held: HeldRole, permission: string): GrantView {
  return {
    role_id: held.roleId,
    role_name: held.roleName,
    permission,
    team_id: held.teamId,
    group_id: held.groupId,
    scope: held.scope,
    expires_at: held.expiresAt === null ? null : new Date(held.expiresAt),
  };
}
