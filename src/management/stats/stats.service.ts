import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { APPLICATION_STATUSES, ORGANIZATION_STATUSES } from '../../core/tenancy/index.js';
import { CLIENT_STATUSES } from '../../identity/clients/index.js';
import { USER_STATUSES } from '../../identity/users/index.js';
import {
  KeyedQueue,
  Logger,
  RedisConnection,
  ReportsService,
  Sql,
  WHOLE_DEPLOYMENT,
} from '../../platform/index.js';
import { IS_SIGN_IN } from '../audit-log/index.js';
import type {
  ApplicationCounts,
  OrganizationCounts,
  OrganizationStatsView,
  OverviewView,
  QueueHealth,
  UsageView,
} from './stats.dto.js';

const DAYS = 30;

/** Users and sign-ins, past which a count takes too long to make for every poll. */
const LARGE = 50_000;
const FRESH_MS = 60_000;
const KEPT_MS = 15 * 60_000;

/** A null `$1` stands for the whole deployment. */
const IN_ORGANIZATION = '($1::uuid IS NULL OR organization_id = $1)';

const count = (name: string, condition: string): string =>
  `count(*) FILTER (WHERE ${condition})::int AS ${name}`;

const byStatus = (statuses: readonly string[]): string =>
  [count('total', 'true'), ...statuses.map((name) => count(name, `status = '${name}'`))].join();

const within = (column: string, days: number): string =>
  `${column} > now() - interval '${days * 24} hours'`;

const outcomesIf = (condition: string): string => `json_build_object(
  'successful', coalesce(sum(times) FILTER (WHERE type = 'user.login' AND ${condition}), 0),
  'failed', coalesce(sum(times) FILTER (WHERE type = 'user.login_failed' AND ${condition}), 0))`;

// One pass over the entries, for every figure about them.
const SIGN_INS = `
  WITH counted AS MATERIALIZED (
    SELECT type, (created_at AT TIME ZONE 'UTC')::date AS day, ${within('created_at', 1)} AS is_of_24h,
      ${within('created_at', 7)} AS is_of_7d, count(*) AS times
    FROM audit_entries WHERE ${IS_SIGN_IN} AND ${IN_ORGANIZATION} AND ${within('created_at', DAYS)}
    GROUP BY 1, 2, 3, 4)
  SELECT (SELECT json_build_object('last_24h', ${outcomesIf('is_of_24h')}, 'last_7d', ${outcomesIf('is_of_7d')},
    'last_30d', ${outcomesIf('true')}) FROM counted) AS login_activity,
    (SELECT json_agg(jsonb_build_object('date', to_char(date, 'YYYY-MM-DD')) ||
       (SELECT ${outcomesIf('day = date')}::jsonb FROM counted) ORDER BY date)
     FROM (SELECT (now() AT TIME ZONE 'UTC')::date - ago AS date FROM generate_series(0, ${DAYS - 1}) ago) days
    ) AS logins_by_day`;

const USERS = `
  SELECT ${byStatus(USER_STATUSES)},
    ${count('new_last_7d', within('created_at', 7))},
    ${count('new_last_30d', within('created_at', 30))},
    ${count('active_last_30d', within('last_login_at', 30))}
  FROM users WHERE deleted_at IS NULL AND purged_at IS NULL AND ${IN_ORGANIZATION}`;

const QUEUE = `
  SELECT ${count('backlog', 'true')}, ${count('retrying', 'attempts > 0')},
    abs(extract(epoch FROM now() - min(created_at)))::int AS oldest_age_seconds
  FROM outbox`;

@Injectable()
export class StatsService {
  private readonly kept = new LRUCache<string, UsageView>({ max: 1000, ttl: KEPT_MS });
  private readonly counts = new KeyedQueue();

  constructor(
    private readonly reports: ReportsService,
    private readonly redis: RedisConnection,
    private readonly logger: Logger,
  ) {}

  async overview(): Promise<OverviewView> {
    const current = await this.reports.run(WHOLE_DEPLOYMENT, async (sql) => ({
      organizations: await totals<OrganizationCounts>(
        sql,
        `SELECT ${byStatus(ORGANIZATION_STATUSES)} FROM organizations`,
      ),
      applications: await totals<ApplicationCounts>(
        sql,
        `SELECT ${byStatus(APPLICATION_STATUSES)} FROM applications`,
      ),
      queue: await totals<QueueHealth>(sql, QUEUE),
    }));
    return {
      ...current,
      ...(await this.usage(WHOLE_DEPLOYMENT)),
      // Without the database there would be no reply but a 503.
      system_health: { database: true, ...(this.redis.client && { redis: !!this.redis.ready }) },
    };
  }

  async ofOrganization(id: string): Promise<OrganizationStatsView> {
    return { organization_id: id, ...(await this.usage(id)) };
  }

  /** Large figures are kept, and counted anew in the background once they are no longer fresh. */
  private async usage(tenant: string): Promise<UsageView> {
    const kept = this.kept.get(tenant);
    if (kept && isFresh(kept)) return kept;
    const counted = this.counts.run(tenant, async () => {
      const meanwhile = this.kept.get(tenant);
      return meanwhile && isFresh(meanwhile) ? meanwhile : this.count(tenant);
    });
    if (!kept) return counted;
    counted.catch((err: unknown) => this.logger.warn({ err }, 'Cannot count the statistics'));
    return kept;
  }

  private async count(tenant: string): Promise<UsageView> {
    const values = [tenant === WHOLE_DEPLOYMENT ? null : tenant];
    const read = async (sql: Sql): Promise<UsageView> => ({
      generated_at: new Date(),
      clients: await totals(
        sql,
        `SELECT ${byStatus(CLIENT_STATUSES)} FROM clients WHERE ${IN_ORGANIZATION}`,
        values,
      ),
      users: await totals(sql, USERS, values),
      ...(await totals<Pick<UsageView, 'login_activity' | 'logins_by_day'>>(sql, SIGN_INS, values)),
    });
    // In a line of their own, so that the tenant's lists do not wait for them.
    const usage = await this.reports.run(`${tenant} statistics`, read, { mustFinish: true });
    const { successful, failed } = usage.login_activity.last_30d;
    if (usage.users.total + successful + failed >= LARGE) this.kept.set(tenant, usage);
    else this.kept.delete(tenant);
    return usage;
  }
}

function isFresh({ generated_at }: UsageView): boolean {
  return Date.now() - generated_at.getTime() < FRESH_MS;
}

/** An aggregate has one row, even over an empty table. */
async function totals<T extends object>(sql: Sql, query: string, values?: unknown[]): Promise<T> {
  return (await sql.row<T>(query, values)) as T;
}
