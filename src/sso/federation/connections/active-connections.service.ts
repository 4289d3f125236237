import { Injectable } from '@nestjs/common';
import { methodNotAllowed, UpstreamsService } from '../../../authentication/sign-in/index.js';
import type { Organization } from '../../../core/tenancy/index.js';
import { type Cache, CachesService, type Transaction } from '../../../platform/index.js';
import { Connection, connectionsTag } from './connection.entity.js';
import { ConnectionsService } from './connections.service.js';

const gone = (): Error => methodNotAllowed({ reason: 'the connection is not active' });

/** The connections that can be signed in with, from memory: every hosted page asks. */
@Injectable()
export class ActiveConnectionsService {
  private readonly cache: Cache<Connection[]>;

  constructor(
    private readonly connections: ConnectionsService,
    caches: CachesService,
    upstreams: UpstreamsService,
  ) {
    this.cache = caches.create({
      name: 'connections',
      max: 20_000,
      sizeOf: ({ length }) => 1 + 4 * length,
    });
    upstreams.provide((organization) => this.of(organization));
  }

  /** Oldest first. */
  async of(organization: Organization): Promise<Connection[]> {
    const active = await this.cache.get(organization.id, async () => ({
      value: (await this.connections.list(organization)).filter(({ isActive }) => isActive),
      tags: [connectionsTag(organization.id)],
    }));
    return active ?? [];
  }

  async get(organization: Organization, id: string): Promise<Connection> {
    const connection = (await this.of(organization)).find((active) => active.id === id);
    if (!connection) throw gone();
    return connection;
  }

  /** Keeps it as it is until the transaction ends. Take this lock before a user's. */
  async hold(tx: Transaction, { id, issuer }: Connection): Promise<Connection> {
    const connection = await tx.manager.findOne(Connection, {
      where: { id, issuer, isActive: true },
      lock: { mode: 'pessimistic_read' },
    });
    if (!connection) throw gone();
    return connection;
  }
}
