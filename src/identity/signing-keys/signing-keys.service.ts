import { Injectable } from '@nestjs/common';
import { Organization, organizationTag } from '../../core/tenancy/index.js';
import { type Cache, CachesService, Database, Secrets, type Tagged } from '../../platform/index.js';
import { openKey, type UsableKey } from './key-material.js';
import { KeyRotationService } from './key-rotation.service.js';
import { SigningKey, signingKeysTag } from './signing-key.entity.js';

/** Active, next, and then the retired ones from the newest. */
const ORDER = { status: 'ASC', createdAt: 'DESC' } as const;

export interface KeySet {
  active: UsableKey;
  published: UsableKey[];
}

@Injectable()
export class SigningKeysService {
  private readonly cache: Cache<KeySet>;

  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly rotation: KeyRotationService,
    caches: CachesService,
  ) {
    this.cache = caches.create({ name: 'signing_keys', max: 5000 });
  }

  /** Keys are made on first use, and again when the organization changes its algorithm. */
  async of(organizationId: string): Promise<KeySet> {
    return (await this.cache.get(organizationId, () => this.load(organizationId))) as KeySet;
  }

  async list(organizationId: string): Promise<SigningKey[]> {
    await this.of(organizationId);
    return this.database.manager.find(SigningKey, { where: { organizationId }, order: ORDER });
  }

  private async load(organizationId: string): Promise<Tagged<KeySet>> {
    const { manager } = this.database;
    const organization = await manager.findOneByOrFail(Organization, { id: organizationId });
    const rows = await manager.find(SigningKey, {
      where: { organizationId },
      order: ORDER,
    });
    const published = rows.map((row) => openKey(this.secrets, row));
    const active = published.find((key) => key.status === 'active');
    if (active?.algorithm !== organization.signingAlg) {
      await this.rotation.start(organization);
      return this.load(organizationId);
    }
    const tags = [signingKeysTag(organizationId), organizationTag(organizationId)];
    return { value: { active, published }, tags };
  }
}
