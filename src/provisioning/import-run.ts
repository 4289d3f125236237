import { IsNull } from 'typeorm';
import { findRoleNamed, type Role } from '../authorization/index.js';
import {
  ApiError,
  demand,
  invalidField,
  invalidFormat,
  type OperatorCaller,
  type Transaction,
} from '../platform/index.js';
import { Application, assertMayWriteTo, Organization, Tenant } from '../tenancy/index.js';
import { User } from '../users/index.js';
import type { ClientCredentials } from './import.dto.js';

/** Found before its item wrote anything, so the import can go on and look for more of them. */
export class BrokenLink extends ApiError {
  constructor(field: string, problem: string) {
    const { message, options } = invalidField(field, problem);
    super(invalidFormat.status, invalidFormat.code, message, options);
  }
}

export interface UserLink {
  organization_slug: string;
  email: string;
}

/** What the items of one import share. It reads through the transaction, and so sees their work. */
export class ImportRun {
  readonly credentials: ClientCredentials[] = [];
  /** Steps of the current item that must wait until every other item is in place. */
  readonly finishing: (() => Promise<unknown>)[] = [];

  passwordsHashed = 0;

  // An array is done before any later one links to it, so what is remembered is never outdated.
  private readonly organizations = new Map<string, Organization>();
  private readonly tenants = new Map<string, Tenant>();

  constructor(
    readonly tx: Transaction,
    readonly caller: OperatorCaller,
    readonly overwrites: boolean,
  ) {}

  /** An item takes what its own route would, so an import is no way round a permission. */
  demand(permission: string, owner?: Organization | Tenant): void {
    const { rights } = this.caller;
    if (owner) assertMayWriteTo(owner instanceof Tenant ? owner.organization : owner, rights);
    demand(rights, permission, owner instanceof Tenant ? owner.ids : { organizationId: owner?.id });
  }

  async organization(slug: string): Promise<Organization> {
    const organization =
      this.organizations.get(slug) ?? (await this.tx.manager.findOneBy(Organization, { slug }));
    if (!organization) throw new BrokenLink('organization_slug', `"${slug}" names no organization`);
    this.organizations.set(slug, organization);
    return organization;
  }

  async application(slug: string, field: string = 'application_slug'): Promise<Tenant> {
    const tenant = this.tenants.get(slug) ?? (await this.findApplication(slug));
    if (!tenant) throw new BrokenLink(field, `"${slug}" names no application`);
    this.tenants.set(slug, tenant);
    return tenant;
  }

  async findApplication(slug: string): Promise<Tenant | null> {
    const { manager } = this.tx;
    const application = await manager.findOneBy(Application, { slug });
    if (!application) return null;
    const home = await manager.findOneByOrFail(Organization, { id: application.organizationId });
    return new Tenant(application, home);
  }

  async role(tenant: Tenant, slug: string): Promise<Role> {
    const role = await findRoleNamed(this.tx, tenant, slug);
    if (role) return role;
    throw new BrokenLink('role_slug', `"${slug}" names no role of ${tenant.application.slug}`);
  }

  async user(link: UserLink): Promise<{ organization: Organization; user: User }> {
    const organization = await this.organization(link.organization_slug);
    const user = await this.findUser(organization, link.email);
    if (user) return { organization, user };
    throw new BrokenLink('email', `"${link.email}" names no user of ${organization.slug}`);
  }

  /** Anyone can sign up with any address, and must not get what was meant for its owner. */
  async findUser({ id: organizationId }: Organization, email: string): Promise<User | null> {
    const user = await this.tx.manager.findOneBy(User, {
      organizationId,
      email,
      deletedAt: IsNull(),
    });
    if (user?.selfRegistered && !user.emailVerifiedAt)
      throw new BrokenLink(
        'email',
        `"${email}" is of someone who signed up and has not verified it`,
      );
    return user;
  }
}
