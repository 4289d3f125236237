import { Injectable } from '@nestjs/common';
import type { Organization } from '../../../core/tenancy/index.js';
import {
  invalidField,
  normalizeDomain,
  OutboundHttp,
  Secrets,
  withoutUndefined,
} from '../../../platform/index.js';
import { readProviderMetadata } from '../saml/provider-metadata.js';
import type { UpdateConnectionInput } from './connection.dto.js';
import type { Connection, ConnectionType } from './connection.entity.js';

const OAUTH_FIELDS = ['issuer', 'client_id', 'client_secret', 'scopes'] as const;

const DEFAULT_SCOPES: Record<ConnectionType, string[]> = {
  oidc: ['openid', 'email', 'profile'],
  github: ['user:email'],
  saml: [],
};

/** Turns an operator's input into a connection's columns, and says what is wrong with it. */
@Injectable()
export class ConnectionSettingsService {
  constructor(
    private readonly outbound: OutboundHttp,
    private readonly secrets: Secrets,
  ) {}

  async changes(current: Connection, input: UpdateConnectionInput): Promise<Partial<Connection>> {
    const { type } = current;
    if ((input.type ?? type) !== type) throw invalidField('type', 'cannot change');
    const foreign = type === 'saml' ? OAUTH_FIELDS : (['metadata_xml'] as const);
    const misplaced = foreign.find((field) => input[field] !== undefined);
    if (misplaced) throw invalidField(misplaced, `does not belong to the type ${type}`);

    const { domains, metadata_xml: xml } = input;
    return withoutUndefined({
      name: input.name,
      isActive: input.is_active,
      createUsers: input.create_users,
      domains: domains === undefined ? undefined : [...new Set(domains?.map(normalizeDomain))],
      ...(xml ? await readProviderMetadata(xml) : this.oauthChanges(current, input)),
    });
  }

  private oauthChanges(current: Connection, input: UpdateConnectionInput): Partial<Connection> {
    const { issuer, client_secret: secret, scopes } = input;
    if (issuer !== undefined && issuer !== current.issuer) {
      const objection = this.outbound.checkUrl(issuer) ?? objectionToIssuer(issuer);
      if (objection) throw invalidField('issuer', objection);
      // Or whoever may edit the connection could have the secret sent to a server of their own.
      if (current.sealedSecret && secret === undefined)
        throw invalidField('client_secret', 'must be sent again when the issuer changes');
    }
    return {
      issuer,
      clientId: input.client_id,
      sealedSecret: secret && this.secrets.encrypt(secret, current.secretContext),
      scopes: scopes === null ? DEFAULT_SCOPES[current.type] : scopes,
    };
  }
}

export function defaultsFor(
  { isAdmin }: Organization,
  type: ConnectionType,
  domains?: string[] | null,
): Partial<Connection> {
  return {
    isActive: true,
    // Anyone can get an account at Google or GitHub, so letting them all in has to be asked for.
    createUsers: !isAdmin && (type === 'saml' || Boolean(domains?.length)),
    issuer: type === 'github' ? 'https://github.com' : '',
    scopes: DEFAULT_SCOPES[type],
  };
}

export function assertUsable(organization: Organization, connection: Connection): void {
  const { type, issuer, clientId, sealedSecret, scopes } = connection;
  if (organization.isAdmin && connection.createUsers)
    throw invalidField('create_users', 'must be false in the admin organization');
  if (type === 'oidc' && !scopes.includes('openid'))
    throw invalidField('scopes', 'must include openid');

  const needed = {
    oidc: { issuer, client_id: clientId },
    github: { client_id: clientId, client_secret: sealedSecret },
    saml: { metadata_xml: issuer },
  }[type];
  const [missing] = Object.entries(needed).find(([, value]) => !value) ?? [];
  if (connection.isActive && missing)
    throw invalidField(missing, 'is required while the connection is active');
}

/** OpenID Connect Discovery §3. Given a discovery document's URL, the client would check no issuer. */
function objectionToIssuer(issuer: string): string | null {
  if (/[?#]/.test(issuer)) return 'must have no query or fragment';
  return issuer.includes('/.well-known/') ? 'must be the part before /.well-known/' : null;
}
