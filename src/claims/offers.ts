import { Not } from 'typeorm';
import { Client } from '../clients/index.js';
import type { Sql } from '../platform/index.js';
import type { Tenant } from '../tenancy/index.js';

/** Whether the application is at home in the organization, or offered there through a client. */
export async function isServed(
  sql: Sql,
  { ids }: Tenant,
  organizationId: string,
): Promise<boolean> {
  if (organizationId === ids.organizationId) return true;
  const { applicationId } = ids;
  return sql.manager.existsBy(Client, { applicationId, organizationId, status: Not('revoked') });
}
