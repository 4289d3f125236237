import { Injectable } from '@nestjs/common';
import { type Cache, CachesService, Database } from '../../../platform/index.js';
import { roleTag } from './role.entity.js';

export interface StoredRole {
  name: string;
  displayName: string;
  /** Joined by spaces. */
  permissions: string;
}

/** An SQL expression for the `StoredRole` of the role `r`. */
export const STORED_ROLE = `json_build_object('name', r.name, 'displayName', r.display_name,
  'permissions', (SELECT coalesce(string_agg(p.name, ' ' ORDER BY p.name), '')
                  FROM role_permissions rp JOIN permissions p ON p.id = rp.permission_id
                  WHERE rp.role_id = r.id))`;

const LOAD = {
  name: 'load-role',
  text: `SELECT ${STORED_ROLE} AS role FROM roles r WHERE id = $1`,
};

const MAX_CACHED_CHARACTERS = 16 * 1024 * 1024;
const CHARACTERS_PER_ENTRY = 200;

/** A role's id is never used again, so one that is gone stays gone. */
export type RoleDefinition = StoredRole | 'deleted';

/** Keeps roles apart from their holders, so that a change to one is read once for all of them. */
@Injectable()
export class RoleDefinitionsService {
  private readonly cache: Cache<RoleDefinition>;

  constructor(
    private readonly database: Database,
    caches: CachesService,
  ) {
    this.cache = caches.create({
      name: 'roles',
      max: MAX_CACHED_CHARACTERS,
      sizeOf: (role) => CHARACTERS_PER_ENTRY + (role === 'deleted' ? 0 : role.permissions.length),
    });
  }

  async load(id: string): Promise<void> {
    await this.cache.get(id, async () => {
      const row = await this.database.lookUp<{ role: StoredRole }>(LOAD, [id]);
      return { value: row?.role ?? 'deleted', tags: [roleTag(id)] };
    });
  }

  peekSettled(id: string): RoleDefinition | undefined {
    return this.cache.peekSettled(id);
  }
}
