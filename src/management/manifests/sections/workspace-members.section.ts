import { Injectable } from '@nestjs/common';
import {
  beginWrite,
  isMember,
  MemberRolesService,
  MembershipsService,
  MembersService,
  qualifiedName,
} from '../../../access/authorization/index.js';
import { invalidField, TextList } from '../../../platform/index.js';
import type { ImportRun } from '../import-run.js';
import { type Plan, type Section, SlugOf } from './section.js';
import { UserLinkItem } from './users.section.js';
import { comparedOrganization } from './workspaces.section.js';

export class WorkspaceMemberItem extends UserLinkItem {
  @SlugOf('the workspace') workspace_slug!: string;
  @SlugOf("the roles' application", { optional: true }) application_slug?: string;
  @TextList({ optional: true, max: 100, maxLength: 255 }) role_slugs?: string[];
}

/** It only adds roles, since the workspace's own admins give others. */
@Injectable()
export class WorkspaceMemberSection implements Section<WorkspaceMemberItem> {
  readonly array = 'workspace_members';
  readonly type = 'workspace_member';
  readonly item = WorkspaceMemberItem;

  constructor(
    private readonly memberships: MembershipsService,
    private readonly members: MembersService,
    private readonly roles: MemberRolesService,
  ) {}

  async plan(run: ImportRun, item: WorkspaceMemberItem): Promise<Plan> {
    const { tx, caller } = run;
    const { application_slug, role_slugs: wanted = [] } = item;
    if (wanted.length > 0 && !application_slug)
      throw invalidField('role_slugs', 'needs application_slug beside it');
    const organization = await comparedOrganization(run, item.organization_slug);
    const workspace = await run.workspace(organization, item.workspace_slug);
    const user = await run.user(organization, item.email);
    const appContext = application_slug
      ? await run.applicationAt(organization, application_slug)
      : null;
    const slug = `${user.email} in ${workspace.slug}`;
    const label = {
      slug,
      parent: organization.slug,
      identity: `${workspace.id} ${user.id} ${application_slug}`,
    };

    const namesOf =
      appContext &&
      (await this.roles.namesOf(tx, appContext.application.id, [user.id], [workspace.scope]));
    const held = namesOf?.(user.id, workspace.scope) ?? [];
    const spellings = held.flatMap((name) => [name, qualifiedName(workspace.id, name)]);
    const added = wanted.filter((name) => !spellings.includes(name));
    if (added.length === 0 && (await isMember(tx, workspace.id, user.id)))
      return { ...label, skip: 'unchanged' };

    const create = async (): Promise<unknown> => {
      run.demand('role:assign', organization);
      run.countMember();
      if (!appContext) {
        const origin = { actor: caller, applicationId: null };
        return this.memberships.add(tx, origin, workspace, user.id, 'manual');
      }
      const write = await beginWrite(tx, run.writerIn(appContext), workspace.id);
      return this.members.write(write, caller, appContext, user.id, [...held, ...added]);
    };
    const gains = added.map((name) => `+${application_slug}/${name}`);
    return { ...label, reason: gains.join(', ') || undefined, create };
  }
}
