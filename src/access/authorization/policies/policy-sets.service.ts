import { Injectable } from '@nestjs/common';
import { type Cache, CachesService, Database, type Transaction } from '../../../platform/index.js';
import type { Rule } from '../decision.js';
import { parsePolicy, type PolicyNotation } from './language/index.js';
import { policiesTag } from './policy.entity.js';

export type StoredRule = Omit<Rule, 'condition'> & { expression: string; notation: PolicyNotation };

/** An application's active policies, in the order in which they run. */
export interface PolicySet {
  revision: string | null;
  rules: readonly Rule[];
  characters: number;
}

const MAX_CACHED_CHARACTERS = 16 * 1024 * 1024;
const CHARACTERS_PER_ENTRY = 200;

/** An SQL column of `StoredRule`s, for the application that is `$1`. */
export const RULES_COLUMN = `
  (SELECT coalesce(json_agg(json_build_object(
     'id', y.id, 'name', y.name, 'permission', p.name, 'expression', y.expression,
     'notation', y.expression_type, 'onMissingAttribute', y.on_missing_attr)
     ORDER BY y.priority DESC, y.created_at, y.id), '[]')
   FROM policies y JOIN permissions p ON p.id = y.permission_id
   WHERE y.application_id = $1 AND y.is_active) AS rules`;

const LOAD = {
  name: 'load-policy-set',
  text: `SELECT revision, ${RULES_COLUMN} FROM policy_revisions WHERE application_id = $1`,
};

export function parseRules(stored: StoredRule[]): Rule[] {
  return stored.map(({ expression, notation, ...rule }) => ({
    ...rule,
    condition: parsePolicy(expression, notation),
  }));
}

/** Begins any write to an application's policies, and makes other such writes wait. */
export async function revisePolicySet(tx: Transaction, applicationId: string): Promise<void> {
  await tx.execute(
    `INSERT INTO policy_revisions (application_id, revision) VALUES ($1, gen_random_uuid())
     ON CONFLICT (application_id) DO UPDATE SET revision = excluded.revision`,
    [applicationId],
  );
  tx.invalidate(policiesTag(applicationId));
}

/** Keeps policies parsed in memory. Their outcomes are never cached. */
@Injectable()
export class PolicySetsService {
  private readonly cache: Cache<PolicySet>;

  constructor(
    private readonly database: Database,
    caches: CachesService,
  ) {
    this.cache = caches.create({
      name: 'policies',
      max: MAX_CACHED_CHARACTERS,
      sizeOf: ({ rules, characters }) => characters + (1 + rules.length) * CHARACTERS_PER_ENTRY,
    });
  }

  async get(applicationId: string): Promise<PolicySet> {
    const policySet = await this.cache.get(applicationId, async () => ({
      value: await this.load(applicationId),
      tags: [policiesTag(applicationId)],
    }));
    return policySet as PolicySet;
  }

  peekSettled(applicationId: string): PolicySet | undefined {
    return this.cache.peekSettled(applicationId);
  }

  private async load(applicationId: string): Promise<PolicySet> {
    const [row] = await this.database.rows<{ revision: string; rules: StoredRule[] }>(LOAD, [
      applicationId,
    ]);
    const stored = row?.rules ?? [];
    return {
      revision: row?.revision ?? null,
      rules: parseRules(stored),
      characters: stored.reduce((sum, { expression }) => sum + expression.length, 0),
    };
  }
}
