import { containing, pageWindow, type Slice, Sql } from '../../../platform/index.js';
import { PersonView, SearchQuery } from './workspace.dto.js';

/** @param members an SQL query for `user_id`, `created_at` and any further columns */
export const withNames = (members: string): string => `
  SELECT m.*, u.email, coalesce(u.name, nullif(concat_ws(' ', u.given_name, u.family_name), '')) AS name
  FROM (${members}) m JOIN users u ON u.id = m.user_id::uuid`;

const NEWEST_FIRST = 'ORDER BY m.created_at DESC, m.user_id DESC';

/**
 * A page of the members of a workspace or a group.
 * @param members as for `withNames`, with `ownerId` as `$1`
 */
export async function pageOfPeople<Row extends PersonView>(
  sql: Sql,
  members: string,
  ownerId: string,
  query: SearchQuery,
): Promise<Slice<Row>> {
  const window = pageWindow(query);
  const search = query.search?.trim();
  const values = search ? [ownerId, containing(search)] : [ownerId];
  const matching = `FROM (${members}) m
    ${search ? 'WHERE EXISTS (SELECT FROM users WHERE id = m.user_id::uuid AND search_text LIKE lower($2))' : ''}`;
  const page = `SELECT * ${matching} ${NEWEST_FIRST} OFFSET $${values.length + 1} LIMIT $${values.length + 2}`;
  const items = await sql.rows<Row>(`${withNames(page)} ${NEWEST_FIRST}`, [
    ...values,
    window.skip,
    window.take,
  ]);
  const counted = await sql.row<{ total: number }>(
    `SELECT count(*)::int AS total ${matching}`,
    values,
  );
  return { items, total: counted?.total ?? 0, window };
}
