import { Injectable } from '@nestjs/common';
import { User } from '../../../identity/users/index.js';
import { invalidField, MetricsService, type Sample, Turns } from '../../../platform/index.js';
import {
  decide,
  groupsOf,
  heldRolesIn,
  holds,
  liveRoles,
  permissionsOf,
  roleNamesOf,
  rulesOn,
} from '../decision.js';
import { SubjectsService } from '../subjects.service.js';
import type {
  BulkCheckInput,
  BulkCheckView,
  CheckInput,
  CheckView,
  ComputedPermissionsView,
  ExplanationView,
  FilterInput,
  FilterView,
  PermissionsQuery,
  ScopesQuery,
  ScopesView,
} from './check.dto.js';
import { explain } from './explanation.js';

/** An app that lets only some users in. They must meet both conditions. */
export interface GuardedApp {
  applicationId: string;
  requiredPermission: string | null;
  /** Null admits everyone, and an empty list nobody. */
  allowedGroups?: readonly string[] | null;
}

/** A customer's users hold an application's roles in their own organization's scope. */
const scopeOf = (user: User): string => `org:${user.organizationId}`;

/** Questions about one subject. They read caches, so ask them outside any transaction. */
@Injectable()
export class ChecksService {
  private readonly allowed: Sample;
  private readonly denied: Sample;
  private readonly turns = new Turns();

  constructor(
    private readonly subjects: SubjectsService,
    metrics: MetricsService,
  ) {
    const checks = metrics.counter(
      'checks_total',
      'Permission decisions, with each one of a bulk check or a filter.',
    );
    this.allowed = checks({ result: 'allowed' });
    this.denied = checks({ result: 'denied' });
  }

  /** May this user do this here? Their status, roles, teams and the policies all count. */
  async check(applicationId: string, input: CheckInput): Promise<CheckView> {
    const { subject, rules, cached } = await this.subjects.decisionInputOf(
      applicationId,
      input.user_id,
    );
    const { allowed, outcomes } = decide(subject, rules, input, Date.now());
    const answer = { allowed: this.counted(allowed), permission: input.permission, cached };
    return outcomes.length === 0
      ? answer
      : { ...answer, abac_evaluated: true, policies_checked: outcomes.length };
  }

  /** Whether a user may open an app. */
  async opens(app: GuardedApp, user: User): Promise<boolean> {
    const { applicationId, requiredPermission: permission, allowedGroups } = app;
    if (allowedGroups) {
      const { subject } = await this.subjects.get(applicationId, user.id);
      if (!groupsOf(subject).some((group) => allowedGroups.includes(group.id))) return false;
    }
    if (!permission) return true;
    const question = { user_id: user.id, permission, scope: scopeOf(user) };
    return (await this.check(applicationId, question)).allowed;
  }

  /** The roles that an app is told of: those that count where `opens` looks. */
  async roleNames(applicationId: string, user: User): Promise<string[]> {
    const { subject } = await this.subjects.get(applicationId, user.id);
    return roleNamesOf(heldRolesIn(subject, scopeOf(user), Date.now()));
  }

  async checkBulk(
    applicationId: string,
    { user_id, permissions, ...circumstances }: BulkCheckInput,
  ): Promise<BulkCheckView> {
    const { subject, rules } = await this.subjects.decisionInputOf(applicationId, user_id);
    const now = Date.now();
    const results = await this.turns.map(
      applicationId,
      permissions,
      (permission): [string, boolean] => [
        permission,
        this.counted(decide(subject, rules, { ...circumstances, permission }, now).allowed),
      ],
    );
    return { user_id, results: Object.fromEntries(results) };
  }

  async explain(applicationId: string, input: CheckInput): Promise<ExplanationView> {
    return explain(
      await this.subjects.decisionInputOf(applicationId, input.user_id),
      input,
      Date.now(),
    );
  }

  async filter(
    applicationId: string,
    { user_id, permission, context, resources }: FilterInput,
  ): Promise<FilterView> {
    const { subject, rules } = await this.subjects.decisionInputOf(applicationId, user_id);
    const [relevant, now] = [rulesOn(rules, permission), Date.now()];
    const ids = await this.turns.map(applicationId, resources, ({ id, scope, attributes }) => {
      const question = { permission, scope, context, resource: { ...attributes, id } };
      return this.counted(decide(subject, relevant, question, now).allowed) ? [id] : [];
    });
    return { allowed_ids: ids.flat() };
  }

  async scopes(applicationId: string, { user_id, permission }: ScopesQuery): Promise<ScopesView> {
    const { subject, rules } = await this.subjects.decisionInputOf(applicationId, user_id);
    const heldRoles = liveRoles(subject, Date.now()).filter((held) => holds([held], permission));
    return {
      global: heldRoles.some(({ scope }) => scope === null),
      scopes: [...new Set(heldRoles.flatMap(({ scope }) => scope ?? []))].sort(),
      conditional: heldRoles.length > 0 && rulesOn(rules, permission).length > 0,
    };
  }

  async computePermissions(
    applicationId: string,
    user_id: string,
    query: PermissionsQuery,
  ): Promise<ComputedPermissionsView> {
    const { all_scopes } = query;
    const scope = query.scope ?? null;
    if (all_scopes && scope) throw invalidField('all_scopes', 'cannot be sent together with scope');
    const { subject } = await this.subjects.get(applicationId, user_id);
    const now = Date.now();
    const heldRoles = all_scopes ? liveRoles(subject, now) : heldRolesIn(subject, scope, now);
    const distinct = [...new Map(heldRoles.map((held) => [held.roleId, held])).values()];
    return {
      user_id,
      scope,
      permissions: permissionsOf(heldRoles),
      roles: distinct.map((held) => ({
        id: held.roleId,
        name: held.roleName,
        display_name: held.roleDisplayName,
      })),
      role_names: distinct.map((held) => held.roleName),
    };
  }

  private counted(allowed: boolean): boolean {
    (allowed ? this.allowed : this.denied).value++;
    return allowed;
  }
}
