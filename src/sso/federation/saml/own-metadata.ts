import { SAML } from './xml.js';

/** SAML Metadata §2.4.4. The library's own has room for one consumer only. */
export async function ownMetadata(entityId: string, consumers: string[]): Promise<string> {
  const { DOMImplementation, XMLSerializer } = await import('@xmldom/xmldom');
  const document = new DOMImplementation().createDocument(SAML.metadata, null);
  const add = (parent: Node, name: string, attributes: Record<string, string>): Element => {
    const element = document.createElementNS(SAML.metadata, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return parent.appendChild(element);
  };

  const entity = add(document, 'EntityDescriptor', { entityID: entityId });
  const provider = add(entity, 'SPSSODescriptor', {
    protocolSupportEnumeration: SAML.protocol,
    AuthnRequestsSigned: 'false',
    WantAssertionsSigned: 'true',
  });
  consumers.forEach((location, index) =>
    add(provider, 'AssertionConsumerService', {
      index: String(index),
      isDefault: String(index === 0),
      Binding: SAML.postBinding,
      Location: location,
    }),
  );
  return new XMLSerializer().serializeToString(document);
}
