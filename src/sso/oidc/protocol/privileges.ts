import type { Privileges } from '../../../authentication/sessions/index.js';
import type { GrantType, RelyingParty } from '../../../identity/clients/index.js';
import { invalidScope, invalidTarget, unauthorizedClient } from './errors.js';
import type { Parameters } from './parameters.js';

/** RFC 6749 §5.2 */
export function requireGrantType({ client }: RelyingParty, grantType: GrantType): void {
  if (!client.grantTypes.includes(grantType))
    throw unauthorizedClient({ message: `The client does not have the ${grantType} grant.` });
}

/** What a client asks of a user. With no `scope`, it asks only who they are (RFC 6749 §3.3). */
export function requestedOfUser(party: RelyingParty, parameters: Parameters): Privileges {
  const scopes = party.scopes.filter((scope) => scope === 'openid');
  return choose(parameters, party, { scopes, resources: [] });
}

/** A part of what is on offer (RFC 6749 §3.3 and §6, RFC 8707 §2). */
export function choose(
  parameters: Parameters,
  offered: Privileges,
  byDefault: Privileges = offered,
): Privileges {
  return {
    scopes: chooseScopes(parameters, offered.scopes) ?? byDefault.scopes,
    resources: chooseResources(parameters, offered.resources) ?? byDefault.resources,
  };
}

function chooseScopes(parameters: Parameters, offered: string[]): string[] | undefined {
  const scopes = parameters.words('scope');
  const excess = scopes.find((scope) => !offered.includes(scope));
  if (excess) throw invalidScope({ message: `The scope ${excess} is not available.` });
  return scopes.length > 0 ? scopes : undefined;
}

/** @returns them as the application spells them, which is what its APIs will compare `aud` with */
export function chooseResources(parameters: Parameters, offered: string[]): string[] | undefined {
  // Clients pass the URI through a URL parser, which adds a slash to a bare origin.
  const normal = (uri: string): string => (URL.canParse(uri) ? new URL(uri).href : uri);
  const resources = [...new Set(parameters.all('resource'))].map((asked) => {
    const found = offered.find((resource) => normal(resource) === normal(asked));
    if (!found) throw invalidTarget({ message: `The resource ${asked} is not available.` });
    return found;
  });
  return resources.length > 0 ? [...new Set(resources)] : undefined;
}

/** What is left of a grant under the client's settings of today. */
export function stillAllowed(party: RelyingParty, granted: Privileges): Privileges {
  const { scopes, resources } = party;
  const left = granted.resources.filter((resource) => resources.includes(resource));
  // With no resource, a token would be for the application itself, which was never granted.
  if (left.length === 0 && granted.resources.length > 0)
    throw invalidTarget({ message: "The grant's resources are no longer available." });
  return { scopes: granted.scopes.filter((scope) => scopes.includes(scope)), resources: left };
}
