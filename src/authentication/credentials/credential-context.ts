import type { Sender } from '../../core/mail/index.js';
import type { Actor } from '../../core/routing/index.js';
import type { AppContext, Organization } from '../../core/tenancy/index.js';

/** The tenant API, the hosted pages or the dashboard. */
export type Surface = 'api' | 'browser' | 'dashboard';

/** A few short values of a surface's own, such as the id of its flow. Never sent to the visitor. */
export type SurfaceContext = Readonly<Record<string, string>>;

/** Where a credential is used. What is issued in one context works in no other. */
export interface CredentialContext extends Sender {
  kind: Surface;
  /** Whose users come in here. */
  organization: Organization;
  /** The application that they are heading for, if any. */
  appContext: AppContext | null;
  visitor: Actor;
  /** Stored with every link and challenge that is issued here. */
  state?: SurfaceContext;
}

/** What an authenticator shows beside the account. */
export function displayNameOf({ organization, appContext }: CredentialContext): string {
  return appContext?.application.name ?? organization.name;
}
