import { Injectable } from '@nestjs/common';
import { EventsService } from '../../core/events/index.js';
import { invalidField, isUuid, Transaction } from '../../platform/index.js';
import type { ClientOwners } from './client-rights.js';
import { Client, clientTag } from './client.entity.js';

// A workspace's groups count only in the applications of its own organization.
const USABLE = `
  SELECT id FROM teams WHERE id = ANY ($1) AND organization_id = $2
    AND (workspace_id IS NULL OR organization_id = $3) FOR KEY SHARE`;

/** Keeps each client's `allowed_groups` to groups that exist. */
@Injectable()
export class AllowedGroupsService {
  constructor(events: EventsService) {
    events.subscribe(async (tx, { type, organizationId, data }) => {
      if (type !== 'group.deleted') return;
      // The list stays a list, so a client whose last group goes admits nobody.
      const clients = await tx.rows<{ id: string }>(
        `UPDATE clients SET allowed_groups = array_remove(allowed_groups, $2)
         WHERE organization_id = $1 AND $2 = ANY (allowed_groups) RETURNING id`,
        [organizationId, data?.group_id],
      );
      tx.invalidate(...clients.map(({ id }) => clientTag(id)));
    });
  }

  async assertUsable(
    tx: Transaction,
    { appContext, organization }: ClientOwners,
    { allowedGroups: ids }: Partial<Client>,
  ): Promise<void> {
    if (!ids) return;
    const usable = await tx.rows<{ id: string }>(USABLE, [
      ids.filter(isUuid),
      organization.id,
      appContext.organization.id,
    ]);
    const unknown = ids.find((id) => !usable.some((group) => group.id === id));
    if (unknown !== undefined)
      throw invalidField(
        'allowed_groups',
        `has ${unknown}, which is not the id of a group of ${organization.slug}`,
      );
  }
}
