import { Injectable } from '@nestjs/common';
import { Events } from '../events/index.js';
import { type Cache, Caches, Database, Secrets, SYSTEM, type Tagged } from '../platform/index.js';
import { Organization, organizationTag } from '../tenancy/index.js';
import { generateKey, openKey, type UsableKey } from './key-material.js';
import { SigningKey, signingKeysTag } from './signing-key.entity.js';

export interface KeySet {
  active: UsableKey;
  published: UsableKey[];
}

@Injectable()
export class SigningKeys {
  private readonly cache: Cache<KeySet>;

  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly events: Events,
    caches: Caches,
  ) {
    this.cache = caches.create({ max: 5000 });
  }

  /** Keys are made on first use, and again when the organization changes its algorithm. */
  async of(organizationId: string): Promise<KeySet> {
    return (await this.cache.get(organizationId, () => this.load(organizationId))) as KeySet;
  }

  private async load(organizationId: string): Promise<Tagged<KeySet>> {
    const { manager } = this.database;
    const organization = await manager.findOneByOrFail(Organization, { id: organizationId });
    const rows = await manager.find(SigningKey, {
      where: { organizationId },
      order: { status: 'ASC', createdAt: 'DESC' },
    });
    const published = rows.map((row) => openKey(this.secrets, row));
    const active = published.find((key) => key.status === 'active');
    if (active?.algorithm !== organization.signingAlg) {
      await this.replace(organization);
      return this.load(organizationId);
    }
    const tags = [signingKeysTag(organizationId), organizationTag(organizationId)];
    return { value: { active, published }, tags };
  }

  private async replace({
    id: organizationId,
    signingAlg: algorithm,
  }: Organization): Promise<void> {
    const active = await generateKey(this.secrets, organizationId, algorithm);
    const next = await generateKey(this.secrets, organizationId, algorithm);
    await this.database.transaction(async (tx) => {
      await tx.lock(signingKeysTag(organizationId));
      if (await tx.manager.existsBy(SigningKey, { organizationId, algorithm, status: 'active' }))
        return;
      await tx.manager.delete(SigningKey, { organizationId, status: 'next' });
      await tx.manager.update(
        SigningKey,
        { organizationId, status: 'active' },
        { status: 'retired', retiredAt: new Date() },
      );
      await tx.insert(SigningKey, { ...active, status: 'active' });
      await tx.insert(SigningKey, { ...next, status: 'next' });
      tx.invalidate(signingKeysTag(organizationId));
      await this.events.record(tx, SYSTEM, {
        type: 'key.created',
        organizationId,
        data: { kid: active.id, algorithm },
      });
    });
  }
}
