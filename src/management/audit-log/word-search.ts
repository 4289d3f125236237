import type { SelectQueryBuilder } from 'typeorm';
import { EVENT_CATALOG } from '../../core/events/index.js';
import type { OperatorRights } from '../../core/routing/index.js';
import { containing, invalidField, uuidIn } from '../../platform/index.js';
import { AuditEntry } from './audit-entry.entity.js';
import { SHOWN_FIELDS } from './redaction.js';

const MAX_WORDS = 10;

/** As a `uuid`, so that a short log looks its people up, and does not read everyone. */
const ACCOUNT_CONCERNED = uuidIn('e.user_id');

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

  for (const [n, word] of words.entries()) {
    const people = `SELECT FROM users WHERE search_text LIKE :word${n} AND ${isReadable('organization_id')}`;
    entries.andWhere(
      `(e.type = ANY (:types${n})
          OR (${isWhole} AND e.ip_address LIKE :word${n})
          OR EXISTS (${people} AND id = ${ACCOUNT_CONCERNED})
          OR EXISTS (${people} AND id = e.actor_id)
          OR EXISTS (
            SELECT FROM jsonb_each_text(e.metadata) field
            WHERE field.value ILIKE :word${n} AND (${isWhole} OR field.key = ANY (:shownFields)
              OR (e.user_id IS NULL AND e.type <> ALL (:authenticationTypes)))))`,
      { [`word${n}`]: containing(word), [`types${n}`]: typesWith(word) },
    );
  }
}

function typesWith(word: string): string[] {
  return [...EVENT_CATALOG]
    .filter(([type, { wording }]) => `${type} ${wording.toLowerCase()}`.includes(word))
    .map(([type]) => type);
}
