import { isIPv4, isIPv6 } from 'node:net';
import ipaddr from 'ipaddr.js';

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR('2000::/3');

/** IPv6 ranges that lead to an IPv4 address, with the byte at which that address starts. */
const IPV4_CARRIERS = [
  { range: ipaddr.IPv6.parseCIDR('::ffff:0:0/96'), start: 12 }, // mapped, RFC 4291 §2.5.5.2
  { range: ipaddr.IPv6.parseCIDR('64:ff9b::/96'), start: 12 }, // NAT64, RFC 6052 §2.1
  { range: ipaddr.IPv6.parseCIDR('2002::/16'), start: 2 }, // 6to4, RFC 3056 §2
];

/** In public space, but on an Azure machine it is the host's own agent. */
const AZURE_PLATFORM_ADDRESS = '168.63.129.16';

/** Anything but a plainly spelled address of the public internet is false. */
export function isPublicAddress(text: string): boolean {
  if (isIPv4(text)) {
    return ipaddr.IPv4.parse(text).range() === 'unicast' && text !== AZURE_PLATFORM_ADDRESS;
  }
  // Without the added zero, ipaddr.js takes ::1.2.3.4 for ::ffff:1.2.3.4.
  const spelling = text.replace(/^::/, '0::');
  if (!isIPv6(text) || text.includes('%') || !ipaddr.IPv6.isValid(spelling)) return false;

  const address = ipaddr.IPv6.parse(spelling);
  const carrier = IPV4_CARRIERS.find(({ range }) => address.match(range));
  if (carrier) {
    return isPublicAddress(
      address
        .toByteArray()
        .slice(carrier.start, carrier.start + 4)
        .join('.'),
    );
  }
  return address.match(GLOBAL_UNICAST) && address.range() === 'unicast';
}

/** One bad address condemns a host, because a connection may fall back to any of them. */
export function findForbiddenAddress(addresses: readonly string[]): string | undefined {
  return addresses.find((address) => !isPublicAddress(address));
}
