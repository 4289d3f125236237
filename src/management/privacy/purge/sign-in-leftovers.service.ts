import { Injectable } from '@nestjs/common';
import { LockoutsService } from '../../../authentication/credentials/index.js';
import type { User } from '../../../identity/users/index.js';
import { normalizeEmail, Secrets, type Transaction } from '../../../platform/index.js';
import type { Traces } from './traces.js';

/** What signing in leaves behind, much of it under an address and not under an account. */
@Injectable()
export class SignInLeftoversService {
  constructor(
    private readonly lockouts: LockoutsService,
    private readonly secrets: Secrets,
  ) {}

  /** Call it once the sessions have ended, as ending them reads their rows to tell the clients. */
  async erase(
    tx: Transaction,
    { id: userId, organizationId }: User,
    { addresses }: Traces,
  ): Promise<void> {
    await tx.execute('DELETE FROM sessions WHERE user_id = $1', [userId]);
    await tx.execute(
      'DELETE FROM one_time_tokens WHERE user_id IS NULL AND organization_id = $1 AND email = ANY ($2)',
      [organizationId, addresses],
    );
    for (const email of addresses)
      for (const kind of ['password', 'mailbox'] as const)
        await this.lockouts.lift(tx, { kind, organizationId, email });
    for (const kind of ['second-factor', 'factor-setup'] as const)
      await this.lockouts.lift(tx, { kind, userId });

    const isTheirs = (hint?: string): boolean => addresses.includes(normalizeEmail(hint ?? ''));
    await this.eraseFlows(tx, organizationId, isTheirs);
    await this.erasePushedRequests(tx, organizationId, isTheirs);
  }

  private async eraseFlows(
    tx: Transaction,
    organizationId: string,
    isTheirs: (hint?: string) => boolean,
  ): Promise<void> {
    const flows = await tx.rows<{ id: string; hint: string }>(
      `SELECT id, request ->> 'loginHint' AS hint FROM sign_in_flows
       WHERE organization_id = $1 AND request ->> 'loginHint' IS NOT NULL`,
      [organizationId],
    );
    const ids = flows.filter(({ hint }) => isTheirs(hint)).map(({ id }) => id);
    await tx.execute('DELETE FROM sign_in_flows WHERE id = ANY ($1)', [ids]);
  }

  private async erasePushedRequests(
    tx: Transaction,
    organizationId: string,
    isTheirs: (hint?: string) => boolean,
  ): Promise<void> {
    const requests = await tx.rows<{ hash: string; sealed: string }>(
      `SELECT uri_hash AS hash, parameters AS sealed
       FROM pushed_requests JOIN clients ON clients.id = client_id WHERE organization_id = $1`,
      [organizationId],
    );
    const hintOf = (sealed: string): string | undefined => {
      const opened = this.secrets.decrypt(sealed, `authorization-request:${organizationId}`);
      return (JSON.parse(opened) as { raw: { login_hint?: string } }).raw.login_hint;
    };
    const hashes = requests
      .filter(({ sealed }) => isTheirs(hintOf(sealed)))
      .map(({ hash }) => hash);
    await tx.execute('DELETE FROM pushed_requests WHERE uri_hash = ANY ($1)', [hashes]);
  }
}
