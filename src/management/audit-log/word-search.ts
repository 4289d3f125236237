import type { SelectQueryBuilder } from 'typeorm';
import { EVENT_CATALOG } from '../../core/events/index.js';
import type { OperatorRights } from '../../core/routing/index.js';
import { containing, invalidField, uuidIn } from '../../platform/index.js';
import { AuditEntry } from './audit-entry.entity.js';
import { SHOWN_FIELDS } from './redaction.js';

const MAX_WORDS = 10;
const SHORT_LOG = 50_000;

const AUTHENTICATION_TYPES = [...EVENT_CATALOG]
  .filter(([, { category }]) => category === 'authentication')
  .map(([type]) => type);

/**
 * Keeps the entries in which each word is part of the type, its wording, a value, the IP address,
 * or the address or name of whoever acted or was concerned. It is `redacted` in SQL: a reader who
 * could search what is hidden from them could spell it out.
 */
export function searchWords(
  entries: SelectQueryBuilder<AuditEntry>,
  rights: OperatorRights,
  text: string,
): void {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length > MAX_WORDS)
    throw invalidField('search', `must have at most ${MAX_WORDS} words`);

  const reach = rights.reach('user:read');
  const isReadable = (column: string): string =>
    reach === 'everywhere' ? 'true' : `${column} = ANY (:readable)`;
  const isWhole = isReadable('e.organization_id');
  entries.setParameters({
    readable: reach === 'everywhere' ? [] : reach.organizationIds,
    shownFields: SHOWN_FIELDS,
    authenticationTypes: AUTHENTICATION_TYPES,
  });

  // A long log is best matched against all users at once. A short one looks up its own people, so
  // that its cost does not grow with other tenants' users. `OFFSET 0` keeps the planner to that.
  const isLong = `EXISTS (${entries.clone().select('1').offset(SHORT_LOG).getQuery()})`;
  const isAmong = (people: string, id: string): string => `CASE WHEN ${isLong}
    THEN ${id} IN (SELECT id ${people}) ELSE EXISTS (SELECT ${people} AND id = ${id} OFFSET 0) END`;

  for (const [n, word] of words.entries()) {
    const people = `FROM users WHERE search_text LIKE :word${n} AND ${isReadable('organization_id')}`;
    entries.andWhere(
      `(e.type = ANY (:types${n})
          OR (${isWhole} AND e.ip_address LIKE :word${n})
          OR ${isAmong(people, uuidIn('e.user_id'))} OR ${isAmong(people, 'e.actor_id')}
          OR EXISTS (
            SELECT FROM jsonb_each_text(e.metadata) field
            WHERE field.value ILIKE :word${n} AND (${isWhole} OR field.key = ANY (:shownFields)
              OR (e.user_id IS NULL AND e.metadata -> 'email' IS NULL AND e.type <> ALL (:authenticationTypes)))))`,
      { [`word${n}`]: containing(word), [`types${n}`]: typesWith(word) },
    );
  }
}

function typesWith(word: string): string[] {
  return [...EVENT_CATALOG]
    .filter(([type, { wording }]) => `${type} ${wording.toLowerCase()}`.includes(word))
    .map(([type]) => type);
}
