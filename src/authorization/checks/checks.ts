import { Injectable } from '@nestjs/common';
import { grantsIn, holds, permissionsOf } from '../decision.js';
import { Subjects } from '../subjects.js';
import type {
  BulkCheckInput,
  BulkCheckView,
  CheckInput,
  CheckView,
  ComputedPermissionsView,
} from './check.dto.js';

@Injectable()
export class Checks {
  constructor(private readonly subjects: Subjects) {}

  async check(
    applicationId: string,
    { user_id, scope, permission }: CheckInput,
  ): Promise<CheckView> {
    const { subject, cached } = await this.subjects.get(applicationId, user_id);
    const allowed = holds(grantsIn(subject, scope ?? null, Date.now()), permission);
    return { allowed, permission, cached };
  }

  async checkBulk(
    applicationId: string,
    { user_id, scope, permissions }: BulkCheckInput,
  ): Promise<BulkCheckView> {
    const { subject } = await this.subjects.get(applicationId, user_id);
    const grants = grantsIn(subject, scope ?? null, Date.now());
    return {
      user_id,
      results: Object.fromEntries(permissions.map((name) => [name, holds(grants, name)])),
    };
  }

  async computePermissions(
    applicationId: string,
    user_id: string,
    scope: string | null,
  ): Promise<ComputedPermissionsView> {
    const { subject } = await this.subjects.get(applicationId, user_id);
    const grants = grantsIn(subject, scope, Date.now());
    const distinct = [...new Map(grants.map((grant) => [grant.roleId, grant])).values()];
    return {
      user_id,
      scope,
      permissions: permissionsOf(grants),
      roles: distinct.map((grant) => ({
        id: grant.roleId,
        name: grant.roleName,
        display_name: grant.roleDisplayName,
      })),
      role_names: distinct.map((grant) => grant.roleName),
    };
  }
}
