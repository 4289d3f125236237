import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { LRUCache } from 'lru-cache';
import { isList } from './values.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

export interface Network {
  readonly address: Address;
  readonly bits: number;
}

const MAPPED_PREFIX_BITS = 96;

/** Filtering a list of resources tests the same ranges once for each of them. */
const parsedRanges = new LRUCache<string, Network>({ max: 10_000 });

/** Reads one address as a network of one. Spellings such as `010.0.0.1` are ambiguous, so refused. */
export function parseAddress(value: unknown): Network | undefined {
  return typeof value === 'string' ? networkOf(value) : undefined;
}

/** Reads a CIDR range or a list of them. One bad range spoils the list. */
export function parseRanges(value: unknown): Network[] | undefined {
  const ranges = (isList(value) ? value : [value]).map(parseRange);
  return ranges.every((range) => range !== undefined) ? ranges : undefined;
}

export function isWithin({ address }: Network, range: Network): boolean {
  return address.kind() === range.address.kind() && address.match(range.address, range.bits);
}

function parseRange(value: unknown): Network | undefined {
  if (typeof value !== 'string') return undefined;
  const known = parsedRanges.get(value);
  if (known) return known;

  const [, address, bits] = /^([^/%]+)\/(\d{1,3})$/.exec(value) ?? [];
  const range = address === undefined ? undefined : networkOf(address, Number(bits));
  if (range) parsedRanges.set(value, range);
  return range;
}

function networkOf(text: string, prefixBits?: number): Network | undefined {
  const family = isIP(text);
  const width = family === 4 ? 32 : 128;
  const bits = prefixBits ?? width;
  if (family === 0 || bits > width) return undefined;

  // Without the added zero, ipaddr.js takes ::1.2.3.4 for ::ffff:1.2.3.4.
  const spelling = text.replace(/%.*/, '').replace(/^::/, '0::');
  if (!ipaddr.isValid(spelling)) return undefined;
  const address = ipaddr.parse(spelling);

  // A dual-stack server reports its IPv4 clients as ::ffff:a.b.c.d.
  if (
    address instanceof ipaddr.IPv6 &&
    address.isIPv4MappedAddress() &&
    bits >= MAPPED_PREFIX_BITS
  ) {
    return { address: address.toIPv4Address(), bits: bits - MAPPED_PREFIX_BITS };
  }
  return { address, bits };
}
