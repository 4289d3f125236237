import { Injectable } from '@nestjs/common';
import { Events } from '../../events/index.js';
import { type Actor, Database, type Transaction } from '../../platform/index.js';
import type { Tenant } from '../../tenancy/index.js';
import { assertMayHoldRoles } from '../assignments/assignment-rules.js';
import { subjectTag } from '../assignments/assignment.entity.js';
import { attributeNotFound } from '../authorization.errors.js';
import { assertWithinLimit } from '../limits.js';
import { isAttributeKey } from './attributes.dto.js';
import { type AttributeMap, SubjectAttributes } from './attributes.entity.js';

@Injectable()
export class Attributes {
  constructor(
    private readonly database: Database,
    private readonly events: Events,
  ) {}

  async get({ application }: Tenant, subject: string): Promise<AttributeMap> {
    const row = await this.database.manager.findOneBy(SubjectAttributes, {
      applicationId: application.id,
      subject,
    });
    return row?.attributes ?? {};
  }

  /** @returns all that the subject then has */
  merge(
    actor: Actor,
    tenant: Tenant,
    subject: string,
    changes: AttributeMap,
  ): Promise<AttributeMap> {
    return this.database.transaction(async (tx) => {
      await assertMayHoldRoles(tx, tenant, subject);
      const { attributes } = (await tx.row(
        `INSERT INTO subject_attributes AS old (application_id, subject, attributes)
         VALUES ($1, $2, $3) ON CONFLICT (subject, application_id)
         DO UPDATE SET attributes = old.attributes || excluded.attributes RETURNING attributes`,
        [tenant.application.id, subject, JSON.stringify(changes)],
      )) as SubjectAttributes;
      assertWithinLimit('attributes per user', Object.keys(attributes).length);
      for (const key of Object.keys(changes)) {
        await this.announce(tx, actor, 'attribute.set', tenant, subject, key);
      }
      return attributes;
    });
  }

  delete(actor: Actor, tenant: Tenant, subject: string, key: string): Promise<void> {
    return this.database.transaction(async (tx) => {
      const removed =
        isAttributeKey(key) &&
        (await tx.execute(
          `UPDATE subject_attributes SET attributes = attributes - $3::text
           WHERE application_id = $1 AND subject = $2 AND attributes ? $3`,
          [tenant.application.id, subject, key],
        ));
      if (!removed) throw attributeNotFound();
      await this.announce(tx, actor, 'attribute.deleted', tenant, subject, key);
    });
  }

  private async announce(
    tx: Transaction,
    actor: Actor,
    type: string,
    tenant: Tenant,
    subject: string,
    key: string,
  ): Promise<void> {
    tx.invalidate(subjectTag(tenant.application.id, subject));
    const data = { user_id: subject, key };
    await this.events.record(tx, actor, { type, ...tenant.ids, userId: subject, data });
  }
}
