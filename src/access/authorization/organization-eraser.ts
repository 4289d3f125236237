import { Injectable } from '@nestjs/common';
import { type Deletion, OrganizationHooks } from '../../core/tenancy/index.js';
import type { Transaction } from '../../platform/index.js';
import { SUBJECT_TABLES } from './authorization-user-data.js';
import { policiesTag } from './policies/policy.entity.js';
import { roleTag } from './roles/role.entity.js';
import { teamTag } from './teams/team.entity.js';

/** Takes a deleted organization out of other applications, which name it and its users in text. */
@Injectable()
export class OrganizationEraser {
  constructor(hooks: OrganizationHooks) {
    hooks.beforeDeletion((tx, deletion) => this.erase(tx, deletion));
  }

  private async erase(tx: Transaction, deletion: Deletion): Promise<void> {
    const { organizationId, applicationIds } = deletion;
    // A policy holds on to its permission, which would stop the cascade.
    await tx.execute('DELETE FROM policies WHERE application_id = ANY ($1)', [applicationIds]);
    // Every cached subject carries this tag of its application, and an account's its organization's.
    tx.invalidate(...applicationIds.map(policiesTag));
    for (const table of SUBJECT_TABLES) {
      await tx.execute(
        `DELETE FROM ${table} WHERE subject IN (SELECT id::text FROM users WHERE organization_id = $1)`,
        [organizationId],
      );
    }

    // Operators who were delegated to it are among these.
    const scopes = [`org:${organizationId}`, ...applicationIds.map((id) => `app:${id}`)];
    for (const [table, column, tagOf] of [
      ['role_assignments', 'role_id', roleTag],
      ['team_roles', 'team_id', teamTag],
    ] as const) {
      const touched = await tx.rows<{ id: string }>(
        `WITH gone AS (DELETE FROM ${table} WHERE scope = ANY ($1) RETURNING ${column} AS id)
         SELECT DISTINCT id FROM gone`,
        [scopes],
      );
      for (const { id } of touched) tx.invalidate(tagOf(id));
    }
  }
}
