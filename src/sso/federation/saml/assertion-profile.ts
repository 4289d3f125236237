import { isAtDomain } from '../../../authentication/sign-in/index.js';
import type { Connection } from '../connections/connection.entity.js';
import { invalidSamlResponse } from '../federation.errors.js';
import { type Profile, profileOf } from '../protocols/profile.js';
import type { SignedAssertion } from './validator-worker.js';

const TRANSIENT = 'urn:oasis:names:tc:SAML:2.0:nameid-format:transient';
const CLAIMS = 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims';

/** In lower case: plain names, Microsoft's claim types, and LDAP's object identifiers. */
const ATTRIBUTES = {
  email: [
    'email',
    'mail',
    'emailaddress',
    `${CLAIMS}/emailaddress`,
    'urn:oid:0.9.2342.19200300.100.1.3',
    'urn:oid:1.2.840.113549.1.9.1',
  ],
  name: [
    'displayname',
    'name',
    'http://schemas.microsoft.com/identity/claims/displayname',
    'urn:oid:2.16.840.1.113730.3.1.241',
  ],
  givenName: ['givenname', 'firstname', `${CLAIMS}/givenname`, 'urn:oid:2.5.4.42'],
  familyName: ['surname', 'sn', 'lastname', `${CLAIMS}/surname`, 'urn:oid:2.5.4.4'],
};

export function profileFromAssertion({ domains }: Connection, assertion: SignedAssertion): Profile {
  const attributes = new Map(
    Object.entries(assertion.attributes).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const read = (names: string[]): unknown =>
    names.flatMap((name): unknown => attributes.get(name)).find(Boolean);

  const email = read(ATTRIBUTES.email);
  // A transient NameID is new at every sign-in, so the address has to stand in for it. One that is
  // not vouched for may be whatever its user typed, such as somebody else's NameID.
  const isTransient = assertion.nameIDFormat === TRANSIENT;
  if (isTransient && domains.length === 0)
    throw invalidSamlResponse({ reason: 'a transient NameID needs a connection with domains' });
  const subject = isTransient ? email : assertion.nameID;
  if (!subject) throw invalidSamlResponse({ reason: 'no lasting NameID, and no email attribute' });

  const profile = profileOf({
    subject,
    email: email ?? subject,
    // SAML has no word for it. The operator gives theirs by naming the provider's domains.
    isEmailVerified: domains.length > 0,
    name: read(ATTRIBUTES.name),
    givenName: read(ATTRIBUTES.givenName),
    familyName: read(ATTRIBUTES.familyName),
  });
  if (domains.length > 0 && !isAtDomain(profile.email, domains))
    throw invalidSamlResponse({ reason: "no email address within the connection's domains" });
  return profile;
}
