import { isIP, isIPv6 } from 'node:net';
import { isPublicAddress } from './addresses.js';

const MAX_URL_LENGTH = 2048;

/**
 * The URL's host without brackets or a final dot. The URL parser has already put names in lower
 * case and turned spellings such as `0x7f.1` or `2130706433` into dotted decimal.
 */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|[\].]$/g, '');
}

/** What can be said about a destination without resolving it. */
export class UrlRules {
  private readonly allowed: readonly AllowedHost[];

  constructor(allowHosts: readonly string[]) {
    this.allowed = allowHosts.map(parseAllowedHost);
  }

  /** Whether the operator exempted this host from https and from having a public address. */
  exempts(url: URL): boolean {
    const port = Number(url.port || (url.protocol === 'https:' ? 443 : 80));
    return this.allowed.some(
      (entry) => entry.host === hostOf(url) && (entry.port ?? port) === port,
    );
  }

  objectionTo(text: string): string | null {
    if (text.length > MAX_URL_LENGTH) return `must be at most ${MAX_URL_LENGTH} characters long`;
    // The parser would drop or rewrite these, so what is saved would differ from what is called.
    if (/[\s\p{Cc}\\]/u.test(text))
      return 'must not contain spaces, control characters or backslashes';
    if (!URL.canParse(text)) return 'must be an absolute URL';

    const url = new URL(text);
    const exempt = this.exempts(url);
    if (url.protocol !== 'https:' && !(exempt && url.protocol === 'http:')) return 'must use https';
    if (url.username || url.password) return 'must not contain a user name or password';
    if (url.port === '0') return 'must not use port 0';
    if (exempt || mayBePublic(hostOf(url))) return null;
    return 'must not point to a private, loopback, link-local or reserved address';
  }
}

function mayBePublic(host: string): boolean {
  // RFC 6761 §6.3: every name under localhost is loopback too.
  return isIP(host) ? isPublicAddress(host) : !/(^|\.)localhost\.*$/.test(host);
}

interface AllowedHost {
  readonly host: string;
  readonly port?: number;
}

const AUTHORITY = /^(?:\[.+\]|[^\s:/\\?#@*]+)(?::(\d+))?$/;

const authorityOf = (entry: string): string => (isIPv6(entry) ? `[${entry}]` : entry);

/** Whether the text is a `host` or a `host:port`. */
export function isAllowableHost(entry: string): boolean {
  return AUTHORITY.test(authorityOf(entry)) && URL.canParse(`http://${authorityOf(entry)}`);
}

function parseAllowedHost(entry: string): AllowedHost {
  if (!isAllowableHost(entry)) {
    throw new Error(`OUTBOUND_ALLOW_HOSTS: ${JSON.stringify(entry)} is not a host or host:port`);
  }
  const port = AUTHORITY.exec(authorityOf(entry))?.[1];
  return {
    host: hostOf(new URL(`http://${authorityOf(entry)}`)),
    port: port === undefined ? undefined : Number(port),
  };
}
