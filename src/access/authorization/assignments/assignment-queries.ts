import { randomUUID } from 'node:crypto';
import { byColumn, type Transaction } from '../../../platform/index.js';
import { assertWithinLimit } from '../limits.js';
import { Assignment, UNEXPIRED } from './assignment.entity.js';

export type NewAssignment = Pick<Assignment, 'roleId' | 'subject' | 'scope' | 'expiresAt'>;

const OF_WANTED = 'role_assignments WHERE role_id = w.role_id AND subject = w.subject';

// An expired assignment gives way. The insert reads `expired`, so that the delete runs first.
// The last count sees the table as it was before either.
const INSERT = {
  name: 'insert-assignments',
  text: `
  WITH wanted AS (
    SELECT * FROM unnest($2::uuid[], $3::uuid[], $4::text[], $5::text[], $6::timestamptz[])
      AS wanted (id, role_id, subject, scope, expires_at)
  ), expired AS (
    DELETE FROM role_assignments WHERE expires_at <= clock_timestamp() AND id = ANY (ARRAY(
      SELECT coalesce((SELECT id FROM ${OF_WANTED} AND scope = w.scope),
        (SELECT id FROM ${OF_WANTED} AND scope IS NULL AND w.scope IS NULL))
      FROM wanted w)) RETURNING id
  ), added AS (
    INSERT INTO role_assignments (application_id, id, role_id, subject, scope, expires_at)
    SELECT $1, * FROM wanted WHERE (SELECT count(*) FROM expired) >= 0
    ON CONFLICT DO NOTHING RETURNING id, subject, created_at
  )
  SELECT subject, array_agg(id::text) AS ids, min(created_at) AS "createdAt", (count(*) + (
    SELECT count(*) FROM role_assignments
    WHERE subject = added.subject AND application_id = $1 AND ${UNEXPIRED}))::int AS held
  FROM added GROUP BY subject`,
};

/** Keeps the limit on a user's roles exact. A long import goes without, or it would hold up all others. */
export function lockAssignments(tx: Transaction, applicationId: string): Promise<void> {
  return tx.lock(`assignments:${applicationId}`);
}

/** @returns each one's row, or nothing where the subject has the role in that scope already */
export async function insertAssignments(
  tx: Transaction,
  applicationId: string,
  wanted: NewAssignment[],
): Promise<(Assignment | undefined)[]> {
  if (wanted.length === 0) return [];
  const rows = wanted.map(({ roleId, subject, scope, expiresAt }) => ({
    id: randomUUID(),
    roleId,
    subject,
    scope,
    expiresAt,
  }));
  const added = await tx.rows<{ subject: string; ids: string[]; createdAt: Date; held: number }>(
    INSERT,
    [applicationId, ...byColumn(rows.map(Object.values))],
  );
  for (const { held, subject } of added) assertWithinLimit('direct roles per user', held, subject);
  const createdAt = new Map(
    added.flatMap(({ ids, createdAt }) => ids.map((id) => [id, createdAt] as const)),
  );
  return rows.map((row) =>
    createdAt.has(row.id)
      ? Object.assign(new Assignment(), row, { applicationId, createdAt: createdAt.get(row.id) })
      : undefined,
  );
}
