import type { Sender } from '../mail/index.js';
import type { Actor } from '../platform/index.js';
import type { Organization, Tenant } from '../tenancy/index.js';

/** The tenant API, the hosted pages or the dashboard. */
export type Surface = 'api' | 'browser' | 'dashboard';

/** A few short values of a surface's own, such as the id of its flow. Never sent to the visitor. */
export type SurfaceContext = Readonly<Record<string, string>>;

/** Where a credential is used. What is issued at one place works at no other. */
export interface Place extends Sender {
  kind: Surface;
  /** Whose users come in here. */
  organization: Organization;
  /** The application that they are heading for, if any. */
  tenant: Tenant | null;
  visitor: Actor;
  /** Stored with every link and challenge that is issued here. */
  state?: SurfaceContext;
}

/** What an authenticator shows beside the account. */
export function nameOfPlace({ organization, tenant }: Place): string {
  return tenant?.application.name ?? organization.name;
}
