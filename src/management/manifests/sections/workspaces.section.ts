import { Injectable } from '@nestjs/common';
import {
  CreateWorkspaceInput,
  type Home,
  homeOf,
  WORKSPACE_STATUSES,
  WorkspacesService,
  type WorkspaceStatus,
  workspaceView,
} from '../../../access/authorization/index.js';
import { type Organization, slugFrom } from '../../../core/tenancy/index.js';
import { Choice, Input } from '../../../platform/index.js';
import { BrokenLink, type ImportRun } from '../import-run.js';
import { differences, type Plan, type Section, SlugOf } from './section.js';

@Input({ strict: true })
export class WorkspaceItem extends CreateWorkspaceInput {
  @SlugOf('its organization') organization_slug!: string;
  @SlugOf('the application whose scope it adopts', { optional: true }) application_slug?: string;
  @Choice(WORKSPACE_STATUSES, { optional: true, description: 'Only for a new one.' })
  status?: WorkspaceStatus;
}

/** The organization of a workspace or a group, to a caller who may learn what it has. */
export async function comparedOrganization(run: ImportRun, slug: string): Promise<Organization> {
  const organization = await run.organization(slug);
  run.demandToCompare(['user:read', 'role:assign'], organization);
  return organization;
}

/** They are customers' data, so an export has none. */
@Injectable()
export class WorkspaceSection implements Section<WorkspaceItem> {
  readonly array = 'workspaces';
  readonly type = 'workspace';
  readonly item = WorkspaceItem;

  constructor(private readonly workspaces: WorkspacesService) {}

  async plan(run: ImportRun, item: WorkspaceItem): Promise<Plan> {
    const { slug = slugFrom(item.name), application_slug, scope, name, logo_url, metadata } = item;
    const organization = await comparedOrganization(run, item.organization_slug);
    const home = application_slug
      ? await run.applicationAt(organization, application_slug)
      : homeOf(organization);
    const label = { slug, parent: organization.slug };
    const current = await run.findWorkspace(organization, slug);
    if (!current) return { ...label, create: () => this.create(run, home, { ...item, slug }) };

    // Even in a merge: the item's members would be added to someone else's workspace.
    if (scope && scope !== current.scope)
      throw new BrokenLink('slug', `"${slug}" is taken by a workspace with another scope`);
    const wanted = { name, logo_url, metadata };
    const update = (): Promise<unknown> => {
      run.demand('role:assign', organization);
      return this.workspaces.change(run.tx, run.caller, home, current.id, wanted);
    };
    return { ...label, differences: differences(wanted, workspaceView(current)), update };
  }

  private async create(run: ImportRun, home: Home, item: WorkspaceItem): Promise<void> {
    const { tx, caller } = run;
    const { status = 'active' } = item;
    run.demand('role:assign', home.organization);
    const { id } = await this.workspaces.insert(tx, caller, home, item);
    if (status !== 'active') await this.workspaces.change(tx, caller, home, id, { status });
  }
}
