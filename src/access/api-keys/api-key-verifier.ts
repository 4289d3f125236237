import { Injectable } from '@nestjs/common';
import { type Cache, CachesService, Database, hashToken } from '../../platform/index.js';
import { API_KEY_PREFIX, ApiKey, apiKeyTag } from './api-key.entity.js';

const USE_RECORDING_INTERVAL_MS = 60_000;

@Injectable()
export class ApiKeyVerifier {
  private readonly cache: Cache<ApiKey>;
  private readonly useRecordedAt = new WeakMap<ApiKey, number>();

  constructor(
    private readonly database: Database,
    caches: CachesService,
  ) {
    this.cache = caches.create({ name: 'api_keys', max: 20_000 });
  }

  /** @returns the key, if it is in force and belongs to one of these applications */
  async verify(secret: string, applicationIds: string[]): Promise<ApiKey | undefined> {
    if (!secret.startsWith(API_KEY_PREFIX)) return undefined;
    const secretHash = hashToken(secret);
    const key = await this.cache.get(secretHash, async () => {
      const value = await this.database.manager.findOneBy(ApiKey, { secretHash });
      return value ? { value, tags: [apiKeyTag(value.id)] } : undefined;
    });
    if (!key?.isActive || !applicationIds.includes(key.applicationId)) return undefined;

    const now = Date.now();
    if (now - (this.useRecordedAt.get(key) ?? 0) > USE_RECORDING_INTERVAL_MS) {
      this.useRecordedAt.set(key, now);
      await this.database.manager.update(ApiKey, { id: key.id }, { lastUsedAt: new Date(now) });
    }
    return key;
  }
}
