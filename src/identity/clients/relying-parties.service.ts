import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { applicationTag, organizationTag, TenancyService } from '../../core/tenancy/index.js';
import {
  type Cache,
  CachesService,
  Database,
  hashToken,
  type Tagged,
} from '../../platform/index.js';
import { ClientSecret } from './client-secret.entity.js';
import { Client, clientTag } from './client.entity.js';
import { RelyingParty } from './relying-party.js';

const MAX_CACHED = 20_000;
const USE_RECORDING_INTERVAL_MS = 60_000;

/** Finds clients and checks their secrets, from memory. */
@Injectable()
export class RelyingPartiesService {
  private readonly parties: Cache<RelyingParty>;
  private readonly secrets: Cache<ClientSecret[]>;
  private readonly useRecordedAt = new WeakMap<ClientSecret, number>();

  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    caches: CachesService,
  ) {
    this.parties = caches.create({ name: 'clients', max: MAX_CACHED });
    this.secrets = caches.create({ name: 'client_secrets', max: MAX_CACHED });
  }

  /** By the protocol's `client_id`, whatever its status. */
  find(publicId: string): Promise<RelyingParty | undefined> {
    return this.parties.get(`public:${publicId}`, () => this.load({ publicId }));
  }

  findById(id: string): Promise<RelyingParty | undefined> {
    return this.parties.get(id, () => this.load({ id }));
  }

  async verifySecret({ id: clientId }: Client, value: string): Promise<boolean> {
    const secrets = await this.secrets.get(clientId, async () => ({
      value: await this.database.manager.findBy(ClientSecret, { clientId, revokedAt: IsNull() }),
      tags: [clientTag(clientId)],
    }));
    const hash = hashToken(value);
    const secret = secrets?.find(({ secretHash }) => secretHash === hash);
    if (secret?.status !== 'active') return false;

    if (Date.now() - (this.useRecordedAt.get(secret) ?? 0) > USE_RECORDING_INTERVAL_MS) {
      this.useRecordedAt.set(secret, Date.now());
      await this.database.update(ClientSecret, secret, { lastUsedAt: new Date() });
    }
    return true;
  }

  /** Whether some active client, of this organization if one is given, redirects to the origin. */
  async hasOrigin(origin: string, organizationId?: string): Promise<boolean> {
    const found = await this.database.row(
      `SELECT 1 FROM clients WHERE $1 = ANY (origins) AND status = 'active'
         AND ($2::uuid IS NULL OR organization_id = $2) LIMIT 1`,
      [origin, organizationId],
    );
    return found !== undefined;
  }

  private async load(
    where: { id: string } | { publicId: string },
  ): Promise<Tagged<RelyingParty> | undefined> {
    const client = await this.database.manager.findOneBy(Client, where);
    if (!client) return undefined;
    const appContext = await this.tenancy.application(client.applicationId);
    const organization = await this.tenancy.organization(client.organizationId);
    if (!appContext || !organization) return undefined;
    return {
      value: new RelyingParty(client, appContext, organization),
      tags: [
        clientTag(client.id),
        applicationTag(client.applicationId),
        organizationTag(organization.id),
        organizationTag(appContext.organization.id),
      ],
    };
  }
}
