import { Injectable } from '@nestjs/common';
import { type LinkPurpose, type OneTimeToken, OneTimeTokens } from '../../credentials/index.js';
import { Outbox, type Topic } from '../../events/index.js';
import { Mailer } from '../../mail/index.js';
import { Database, Secrets, type Transaction } from '../../platform/index.js';
import { Configuration, type Organization, Tenants } from '../../tenancy/index.js';
import { type User, Users } from '../../users/index.js';
import type { Door } from '../door.js';
import { LINK_KINDS } from './link-kinds.js';

export interface LinkRequest {
  purpose: LinkPurpose;
  email: string;
  /** For a change of email, whose it is. Other links are for whoever has the address. */
  user?: User;
  redirectUrl?: string | null;
  /** Mail it even if the address has no account. */
  signsUp?: boolean;
}

interface LinkDetails {
  redirectUrl?: string | null;
  /** It leads to the application's own page, and not to ours. */
  forOwnPage?: boolean;
}

export type MailedLink = OneTimeToken<LinkDetails> & {
  purpose: LinkPurpose;
  email: string;
};

interface PendingMail extends Pick<LinkRequest, 'purpose' | 'email' | 'signsUp'> {
  organizationId: string;
  applicationId?: string;
  locale?: string;
  url: string;
  validMinutes: number;
}

const SEALED_AS = 'mailed-link';

/**
 * A request does the same work for every address: it stores a token and queues a job. Only the job
 * looks for the account, so neither the reply nor its timing tells whether there is one.
 */
@Injectable()
export class MailedLinks {
  private readonly topic: Topic<{ sealed: string }> = {
    name: 'mailed-link',
    retryDelaysSeconds: [2, 10, 60, 300],
    handle: ({ sealed }) =>
      this.mailIfWanted(JSON.parse(this.secrets.decrypt(sealed, SEALED_AS)) as PendingMail),
  };

  constructor(
    private readonly database: Database,
    private readonly configuration: Configuration,
    private readonly tenants: Tenants,
    private readonly users: Users,
    private readonly tokens: OneTimeTokens,
    private readonly secrets: Secrets,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
  ) {
    outbox.register(this.topic);
  }

  request(door: Door, request: LinkRequest): Promise<void> {
    return this.database.transaction((tx) => this.send(tx, door, request));
  }

  async send(tx: Transaction, door: Door, request: LinkRequest): Promise<void> {
    const { purpose, email, user, redirectUrl, signsUp } = request;
    const lifetimeSeconds = LINK_KINDS[purpose].lifetimeSeconds(await this.configuration.read(tx));
    const token = await this.tokens.issue(tx, door, {
      purpose,
      lifetimeSeconds,
      email,
      userId: user?.id,
      details: { redirectUrl, forOwnPage: Boolean(ownPageOf(door, request)) },
    });
    const mail: PendingMail = {
      purpose,
      email,
      signsUp,
      organizationId: door.organization.id,
      applicationId: door.tenant?.application.id,
      locale: user?.locale ?? door.locale,
      url: this.urlOf(door, request, token),
      validMinutes: Math.ceil(lifetimeSeconds / 60),
    };
    const sealed = this.secrets.encrypt(JSON.stringify(mail), SEALED_AS);
    await this.outbox.add(
      tx,
      this.topic,
      { sealed },
      { lane: door.organization.id, userId: user?.id },
    );
  }

  /** Spends nothing. Tells a hosted page the link's door and context, and whether it has expired. */
  async inspect(
    organization: Organization,
    purposes: readonly LinkPurpose[],
    token: string,
  ): Promise<MailedLink | undefined> {
    return (await this.tokens.inspect(organization.id, purposes, token)) as MailedLink | undefined;
  }

  /** The link, if it was issued at this door and still works. */
  async get(
    door: Door,
    purposes: readonly [LinkPurpose, ...LinkPurpose[]],
    token: string,
  ): Promise<MailedLink> {
    const { invalid, expired } = LINK_KINDS[purposes[0]];
    const link = await this.tokens.find(door, purposes, token);
    if (!link) throw invalid();
    if (link.isExpired) throw expired();
    return link as MailedLink;
  }

  /** @returns whose link it was, under their lock; nobody if the address has no account */
  async spend(tx: Transaction, link: MailedLink): Promise<User | null> {
    const { organizationId, userId, email } = link;
    const user = userId
      ? await this.users.lock(tx, organizationId, userId)
      : await this.users.lockByEmail(tx, organizationId, email);
    if (!(await this.tokens.spend(tx, link))) throw LINK_KINDS[link.purpose].invalid();
    return user;
  }

  private urlOf(door: Door, request: LinkRequest, token: string): string {
    const { purpose, email } = request;
    const { hostedPage } = LINK_KINDS[purpose];
    const ownPage = ownPageOf(door, request);
    const url = new URL(ownPage ?? `${this.tenants.issuer(door.organization)}/auth/${hostedPage}`);
    url.searchParams.set('token', token);
    if (door.tenant) url.searchParams.set('application_id', door.tenant.application.id);
    // A spent link has no row left to say which flow a new one should continue.
    if (door.state?.flow) url.searchParams.set('flow', door.state.flow);
    if (purpose === 'reset_password') url.searchParams.set('email', email);
    return url.href;
  }

  private async mailIfWanted(mail: PendingMail): Promise<void> {
    const { email, url, validMinutes, applicationId, locale } = mail;
    const kind = LINK_KINDS[mail.purpose];
    const organization = await this.tenants.organization(mail.organizationId);
    const owner = await this.users.findByEmail(mail.organizationId, email);
    if (!organization || !(mail.signsUp || kind.isFor(owner))) return;

    const tenant = (applicationId && (await this.tenants.application(applicationId))) || null;
    await this.database.transaction((tx) =>
      this.mailer.queue(tx, { organization, tenant, locale }, owner ?? { email }, {
        kind: kind.mail,
        url,
        validMinutes,
      }),
    );
  }
}

/** An application's page redeems links on the tenant API, where no other door's would work. */
function ownPageOf(door: Door, { purpose, redirectUrl }: LinkRequest): string | null | undefined {
  if (door.kind !== 'api') return null;
  return door.tenant?.settings[LINK_KINDS[purpose].setting] ?? redirectUrl;
}
