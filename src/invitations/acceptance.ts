import { Injectable } from '@nestjs/common';
import { Operators } from '../authorization/index.js';
import { Lockouts, Passwords } from '../credentials/index.js';
import { Events } from '../events/index.js';
import { Database, defineError, hashToken, type Transaction } from '../platform/index.js';
import {
  accountDisabled,
  AddressProofs,
  Admission,
  type Door,
  loginMethodsAt,
  type Outcome,
} from '../sign-in/index.js';
import { assertOpen, type Organization } from '../tenancy/index.js';
import { User, Users, userTag } from '../users/index.js';
import { invitationEvent } from './invitation-event.js';
import { Invitation } from './invitation.entity.js';
import { Offers } from './offers.js';

export const invitationSpent = defineError(
  404,
  'INVITATION_INVALID',
  'This invitation was accepted, withdrawn or replaced.',
);
export const invitationExpired = defineError(
  410,
  'INVITATION_EXPIRED',
  'This invitation has expired.',
);

export interface Newcomer {
  name?: string;
  password: string;
}

/** Whoever registered an address that was never verified may not own it. */
export const isUnproven = (user: User): boolean => user.selfRegistered && !user.emailVerifiedAt;

/** Someone who will have no credential yet. To anyone else the link gives roles, and no way in. */
const isNewcomer = (user: User): boolean => user.status === 'invited' || isUnproven(user);

export function needsPassword(door: Door, user: User): boolean {
  return isNewcomer(user) && loginMethodsAt(door).includes('password');
}

@Injectable()
export class Acceptance {
  constructor(
    private readonly database: Database,
    private readonly users: Users,
    private readonly passwords: Passwords,
    private readonly lockouts: Lockouts,
    private readonly proofs: AddressProofs,
    private readonly admission: Admission,
    private readonly offers: Offers,
    private readonly operators: Operators,
    private readonly events: Events,
  ) {}

  /** Spends nothing. @throws why the link cannot be accepted now */
  async inspect(
    organization: Organization,
    token: string,
  ): Promise<{ invitation: Invitation; user: User }> {
    const invitation = await this.database.manager.findOneBy(Invitation, {
      tokenHash: hashToken(token),
      organizationId: organization.id,
    });
    if (!invitation) throw invitationSpent({ reason: 'no such invitation' });
    const user = await this.users.find(organization.id, invitation.userId);
    assertAcceptable(invitation, user);
    // Otherwise a super-admin could keep a link as a way back in after their dismissal.
    if (
      organization.isAdmin &&
      !(await this.operators.rightsOf(invitation.inviterId))?.isSuperAdmin
    )
      throw invitationSpent({ reason: 'its sender is no longer a super-admin' });
    return { invitation, user };
  }

  /**
   * @param newcomer given where `needsPassword` holds
   * @returns how a newcomer's first sign-in went, if the door has a method for it
   */
  async accept(
    door: Door,
    invitation: Invitation,
    newcomer?: Newcomer,
  ): Promise<Outcome | undefined> {
    assertOpen(door.organization, door.tenant?.application);
    const hash = newcomer && (await this.passwords.hashNew(newcomer.password, invitation.email));
    const offer = await this.offers.prepare(invitation.inviterId, invitation.offer);

    const { wasNewcomer, ...proven } = await this.database.transaction(async (tx) => {
      const invitee = await this.spend(tx, invitation);
      const { user, credentialsReset } = await this.proofs.accept(
        tx,
        door,
        await this.activate(tx, invitee, newcomer?.name),
      );
      // Asked again under the lock: another invitation may have been accepted meanwhile.
      if (hash && isNewcomer(invitee)) await this.setFirstPassword(tx, user, hash);
      const details = { left_out: await offer.grant(tx, user) };
      const actor = { ...door.visitor, id: user.id };
      await this.events.record(
        tx,
        actor,
        invitationEvent('invitation.accepted', invitation, details),
      );
      return { user, credentialsReset, wasNewcomer: isNewcomer(invitee) };
    });

    if (!wasNewcomer) return undefined;
    const proof = { ...proven, rememberMe: false };
    if (hash) return this.admission.admit(door, { ...proof, method: 'password', amr: ['pwd'] });
    if (!loginMethodsAt(door).includes('magic_link')) return undefined;
    return this.admission.admit(door, { ...proof, method: 'magic_link', amr: ['email'] });
  }

  /** Succeeds once, however many try together. @returns the invitee, under their lock */
  private async spend(tx: Transaction, invitation: Invitation): Promise<User> {
    const user = await this.users.lockByEmail(tx, invitation.organizationId, invitation.email);
    if (!(await tx.execute('DELETE FROM invitations WHERE id = $1', [invitation.id])))
      throw invitationSpent({ reason: 'lost a race for the invitation' });
    assertAcceptable(invitation, user);
    return user;
  }

  private async activate(tx: Transaction, user: User, name?: string): Promise<User> {
    if (!isNewcomer(user)) return user;
    tx.invalidate(userTag(user.id));
    return tx.update(User, user, {
      status: 'active',
      name: name === user.displayName ? undefined : name,
    });
  }

  private async setFirstPassword(tx: Transaction, user: User, hash: string): Promise<void> {
    await this.passwords.store(tx, user, hash);
    const { organizationId, email } = user;
    await this.lockouts.lift(tx, { kind: 'password', organizationId, email });
  }
}

function assertAcceptable(invitation: Invitation, user: User | null): asserts user is User {
  if (invitation.expiresAt <= new Date()) throw invitationExpired();
  if (user?.id !== invitation.userId || user.email !== invitation.email)
    throw invitationSpent({ reason: 'the account has left this address' });
  if (user.status !== 'invited' && user.status !== 'active') throw accountDisabled();
}
