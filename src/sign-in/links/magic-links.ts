import { Injectable } from '@nestjs/common';
import { Database, type Throttle, type Transaction } from '../../platform/index.js';
import { RATE_LIMITS } from '../../tenancy/index.js';
import { type User, Users } from '../../users/index.js';
import { Admission } from '../admission.js';
import { assertDoorOpen, type Door } from '../door.js';
import type { Outcome } from '../outcome.js';
import { assertMaySignUp, maySignUp } from '../registration.js';
import { accountDisabled } from '../sign-in.errors.js';
import { AddressProofs } from './address-proofs.js';
import { assertAllowedRedirect } from './allowed-redirects.js';
import type { MagicLinkInput } from './link.dto.js';
import { invalidMagicLink, magicLinkRateLimited } from './link.errors.js';
import { MailedLinks } from './mailed-links.js';

const LIMIT = { ...RATE_LIMITS.magic_link, error: magicLinkRateLimited };

const createsUsers = ({ tenant }: Door): boolean =>
  tenant?.settings.magic_link_creates_users ?? false;

@Injectable()
export class MagicLinks {
  constructor(
    private readonly database: Database,
    private readonly users: Users,
    private readonly links: MailedLinks,
    private readonly proofs: AddressProofs,
    private readonly admission: Admission,
  ) {}

  async request(
    door: Door,
    throttle: Throttle,
    { email, redirect_url: redirectUrl }: MagicLinkInput,
  ): Promise<void> {
    assertDoorOpen(door, 'magic_link');
    assertAllowedRedirect(door.tenant, 'redirect_url', redirectUrl);
    await throttle.spend(LIMIT, email);
    const signsUp = createsUsers(door) && maySignUp(door, email);
    await this.links.request(door, { purpose: 'magic_link', email, redirectUrl, signsUp });
  }

  /**
   * A challenge that follows has the link's context, overlaid with this door's.
   * @param issuedAt differs for a link that the tenant API pointed at our own page
   */
  async redeem(
    door: Door,
    token: string,
    issuedAt: Door = door,
  ): Promise<Outcome & { redirectUrl: string | null }> {
    assertDoorOpen(door, 'magic_link');
    const link = await this.links.get(issuedAt, ['magic_link'], token);
    const proven = await this.database.transaction(async (tx) => {
      const user = (await this.links.spend(tx, link)) ?? (await this.signUp(tx, door, link.email));
      if (user.status !== 'active') throw accountDisabled();
      return this.proofs.accept(tx, door, user);
    });
    const outcome = await this.admission.admit(
      { ...door, state: { ...link.context, ...door.state } },
      { ...proven, method: 'magic_link', amr: ['email'], rememberMe: false },
    );
    return { ...outcome, redirectUrl: link.details.redirectUrl ?? null };
  }

  private signUp(tx: Transaction, door: Door, email: string): Promise<User> {
    if (!createsUsers(door)) throw invalidMagicLink({ reason: 'no such account' });
    assertMaySignUp(door, email);
    const values = {
      organizationId: door.organization.id,
      email,
      emailVerifiedAt: new Date(),
      locale: door.locale,
      selfRegistered: true,
    };
    return this.users.insert(tx, door.visitor, values, door.tenant?.application.id);
  }
}
