import { Injectable } from '@nestjs/common';
import { GroupsService, homeOf, TeamMember } from '../../../access/authorization/index.js';
import { AppContext, Application } from '../../../core/tenancy/index.js';
import { Email } from '../../../platform/index.js';
import type { ImportRun } from '../import-run.js';
import { GroupLinkItem, linkedGroup } from './groups.section.js';
import type { Plan, Section } from './section.js';

export class GroupMemberItem extends GroupLinkItem {
  @Email() email!: string;
}

@Injectable()
export class GroupMemberSection implements Section<GroupMemberItem> {
  readonly array = 'group_members';
  readonly type = 'group_member';
  readonly item = GroupMemberItem;

  constructor(private readonly groups: GroupsService) {}

  async plan(run: ImportRun, item: GroupMemberItem): Promise<Plan> {
    const { tx, caller } = run;
    const { organization, group, title } = await linkedGroup(run, item);
    const user = await run.user(organization, item.email);
    const label = {
      slug: `${user.email} in ${title}`,
      parent: organization.slug,
      identity: `${group.id} ${user.id}`,
    };
    if (await tx.manager.existsBy(TeamMember, { teamId: group.id, subject: user.id }))
      return { ...label, skip: 'unchanged' };

    const create = async (): Promise<void> => {
      run.demand('role:assign', organization);
      run.countMember();
      const applications = await tx.manager.findBy(Application, {
        organizationId: organization.id,
      });
      const rights = new Map(
        applications.map((one) => [one.id, run.writerIn(new AppContext(one, organization))]),
      );
      await this.groups.admit(tx, caller, homeOf(organization), rights, group, user.id);
    };
    return { ...label, create };
  }
}
