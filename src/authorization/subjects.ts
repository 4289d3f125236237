import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { type Cache, Caches, Database, isUuid, type Tagged } from '../platform/index.js';
import { organizationTag } from '../tenancy/index.js';
import { userTag } from '../users/index.js';
import { subjectTag } from './assignments/assignment.entity.js';
import type { Grant, Subject } from './decision.js';
import { roleTag } from './roles/role.entity.js';

/** A subject as JSON, with each role's permissions joined by spaces. */
interface StoredSubject {
  account: { active: boolean; organizationId: string } | null;
  grants: (Omit<Grant, 'permissions'> & { permissions: string })[];
}

const MAX_CACHED_GRANTS = 600_000;

// One statement, so that the account, its roles and their permissions come from one moment.
const LOAD = {
  name: 'load-subject',
  text: `
    SELECT
      (SELECT json_build_object(
         'active', u.status = 'active' AND o.status = 'active', 'organizationId', o.id)
       FROM users u JOIN organizations o ON o.id = u.organization_id WHERE u.id = $3) AS account,
      (SELECT coalesce(json_agg(json_build_object(
         'roleId', r.id, 'roleName', r.name, 'roleDisplayName', r.display_name, 'scope', a.scope,
         'expiresAt', extract(epoch FROM a.expires_at) * 1000,
         'permissions', (SELECT coalesce(string_agg(p.name, ' ' ORDER BY p.name), '')
                         FROM role_permissions rp JOIN permissions p ON p.id = rp.permission_id
                         WHERE rp.role_id = r.id)) ORDER BY r.name), '[]')
       FROM role_assignments a JOIN roles r ON r.id = a.role_id
       WHERE a.application_id = $1 AND a.subject = $2) AS grants`,
};

/** Everything that a decision needs to know about a subject: from memory, Redis or the database. */
@Injectable()
export class Subjects {
  private readonly cache: Cache<Subject>;
  /** Everyone who holds a role shares one copy of its permissions. */
  private readonly permissionSets = new LRUCache<string, ReadonlySet<string>>({
    maxSize: 16 * 1024 * 1024,
    sizeCalculation: (_, names) => names.length + 1,
  });

  constructor(
    private readonly database: Database,
    private readonly caches: Caches,
  ) {
    this.cache = caches.create({
      max: MAX_CACHED_GRANTS,
      sizeOf: ({ grants }) => 2 + grants.length,
    });
  }

  async get(applicationId: string, id: string): Promise<{ subject: Subject; cached: boolean }> {
    const key = subjectTag(applicationId, id);
    let cached = true;
    const subject = await this.cache.get(key, async () => {
      const stored = await this.caches.shared(key, () => {
        cached = false;
        return this.load(applicationId, id);
      });
      return { ...stored, value: this.revive(stored.value) };
    });
    return { subject: subject as Subject, cached };
  }

  private async load(applicationId: string, id: string): Promise<Tagged<StoredSubject>> {
    const accountId = isUuid(id) ? id : null;
    const [row] = await this.database.prepared<StoredSubject>(LOAD, [applicationId, id, accountId]);
    const value = row as StoredSubject;
    const tags = new Set([
      subjectTag(applicationId, id),
      ...value.grants.map((grant) => roleTag(grant.roleId)),
    ]);
    if (accountId) tags.add(userTag(accountId));
    if (value.account) tags.add(organizationTag(value.account.organizationId));
    return { value, tags: [...tags] };
  }

  private revive({ account, grants }: StoredSubject): Subject {
    return {
      active: account?.active ?? true,
      grants: grants.map((grant) => ({
        ...grant,
        permissions: this.permissionSet(grant.permissions),
      })),
    };
  }

  private permissionSet(names: string): ReadonlySet<string> {
    const set = this.permissionSets.get(names) ?? new Set(names.split(' ').filter(Boolean));
    this.permissionSets.set(names, set);
    return set;
  }
}
