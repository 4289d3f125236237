import { X509Certificate } from 'node:crypto';
import { invalidField, WEB_URL } from '../../../platform/index.js';
import type { Connection } from '../connections/connection.entity.js';
import { children, descendants, parseXml, SAML } from './xml.js';

const MAX_CERTIFICATES = 5;

const refuse = (problem: string): Error => invalidField('metadata_xml', problem);

/** SAML Metadata §2.4.3. It is trusted because an operator gave it, so its own signature is not read. */
export async function readProviderMetadata(
  xml: string,
): Promise<Pick<Connection, 'issuer' | 'ssoUrl' | 'certificates'>> {
  const { ownerDocument } = await parseXml(xml, refuse);
  const [provider, another] = descendants(ownerDocument, SAML.metadata, 'IDPSSODescriptor');
  if (!provider || another) throw refuse('must describe one identity provider (IDPSSODescriptor)');

  const entity = descendants(ownerDocument, SAML.metadata, 'EntityDescriptor').find(
    (candidate) => candidate === provider.parentNode,
  );
  const issuer = entity?.getAttribute('entityID')?.trim() ?? '';
  if (!/^[^\p{Cc}\p{Cs}]{1,1024}$/u.test(issuer))
    throw refuse('must have an entityID of at most 1024 characters');
  return { issuer, ssoUrl: ssoUrlOf(provider), certificates: certificatesOf(provider) };
}

function ssoUrlOf(provider: Element): string {
  const service = children(provider, SAML.metadata, 'SingleSignOnService').find(
    (candidate) => candidate.getAttribute('Binding') === SAML.redirectBinding,
  );
  const url = service?.getAttribute('Location')?.trim() ?? '';
  if (!WEB_URL.test(url))
    throw refuse('must have a SingleSignOnService with the HTTP-Redirect binding and a URL');
  return new URL(url).href;
}

function certificatesOf(provider: Element): string[] {
  const found = children(provider, SAML.metadata, 'KeyDescriptor')
    .filter((key) => key.getAttribute('use') !== 'encryption')
    .flatMap((key) => descendants(key, SAML.signature, 'X509Certificate'))
    .map(({ textContent }) => toPem(textContent ?? ''));
  const certificates = [...new Set(found)];
  if (certificates.length === 0 || certificates.length > MAX_CERTIFICATES)
    throw refuse(`must have 1 to ${MAX_CERTIFICATES} signing certificates`);
  return certificates;
}

function toPem(base64: string): string {
  try {
    return new X509Certificate(Buffer.from(base64, 'base64')).toString();
  } catch {
    throw refuse('has a certificate that cannot be read');
  }
}
